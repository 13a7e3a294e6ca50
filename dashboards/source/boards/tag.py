"""All about one tag."""

from dashboards.source.common import COUNTING_CHANGES, alerts_where
from dashboards.source.dashboard import dashboard, text_box
from dashboards.source.panels import curves, table

UNKNOWN = "No title, tag or hashtag has these words. Pick a tag from Words and sentiment, or type one."

PANELS = [
    curves(
        "Channels that used it",
        (24, 9),
        """
        select day::timestamp at time zone 'UTC' as time, share as "Share"
        from (
            select *, max(channels) over () as most, max(of_channels) over () as busiest
            from analytics.term_trend(array[trim(:tag)])
        ) days
        where most > 0 and 10 * of_channels >= busiest
        order by 1""",
        UNKNOWN,
        "Their share of the channels that published on each day, in titles, tags and hashtags. "
        "Days with under a tenth of the busiest day's channels are left out.",
        unit="percentunit",
        gap_days=7,
    ),
    table(
        "Its videos",
        (24, 14),
        """
        select {title}, {channel}, {curve}, published_at as "Published", views as "Views"
        from analytics.videos v
        where video_id = any (array(select video_id from analytics.term_videos(array[trim(:tag)])) collate "C")
        order by views desc, video_id
        limit 100""",
        UNKNOWN,
    ),
]
ALERTS = alerts_where(
    "kind in ('rising_topic', 'watched') and lower(trim(:tag)) = any (string_to_array(lower(subject), ', '))"
)

DASHBOARD = dashboard("tag", "One tag", "1m", [text_box("tag", "Tag or words")], PANELS, [COUNTING_CHANGES, ALERTS])

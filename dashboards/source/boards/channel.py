"""All about one channel."""

from dashboards.source.common import COUNTING_CHANGES, NEEDS_TWO_DAYS, alerts_where
from dashboards.source.dashboard import choice, dashboard, text_box
from dashboards.source.panels import LOGARITHMIC, curves, table
from dashboards.source.sql import from_file

NEEDS_COUNTS = (
    "This needs a channel's counts. Poll, or replay a table of channels, channels.list replies or yt-dlp's metadata."
)

VARIABLES = [
    text_box("channel", "Channel name, id or address"),
    text_box("beside", "Beside it, between commas"),
    choice(
        "format",
        "Format",
        """
        select coalesce(format, 'unknown') from analytics.videos
        where coalesce(channel_id, channel) = {this channel}
        group by 1
        order by count(*) desc, 1""",
    ),
    choice("age", "Age in hours", from_file("channel_ages")),
]
PANELS = [
    table("Channel", (24, 3), from_file("channel"), "No channel has this name or id. Pick one from the Channels page."),
    curves(
        "Subscribers",
        (12, 9),
        from_file("channel_subscribers"),
        NEEDS_COUNTS,
        "YouTube rounds them down to three figures, so they rise in steps.",
        look={"lineInterpolation": "stepAfter"},
    ),
    curves(
        "Views a day",
        (12, 9),
        from_file("channel_views_a_day"),
        NEEDS_TWO_DAYS,
        "The mean of the last week, since YouTube updates a channel's total in bursts. Days on which the total fell are left out.",
    ),
    curves(
        "Uploads against their usual range",
        (24, 10),
        from_file("channel_uploads_in_range"),
        "This needs uploads with a publication time. Poll the channel.",
        "Each upload's views at the chosen age, by its time of publication. The range holds four in five of the 20 uploads "
        "before it. Choosing “now” compares current views, which is rougher.",
        look={"scaleDistribution": LOGARITHMIC, "drawStyle": "points"},
    ),
    table(
        "Latest uploads",
        (24, 11),
        from_file("channel_uploads"),
        "No video of this channel is known. Poll it with --channel.",
        "Each is compared at its greatest age that five earlier uploads of its format were read at. Without those, current "
        "views are compared, which is rougher and understates a young video.",
    ),
    table(
        "Beside other channels",
        (24, 10),
        from_file("channel_neighbours"),
        NEEDS_COUNTS,
        "The channels named above, and the seven nearest in subscribers.",
    ),
]
ALERTS = alerts_where(
    "video_id in (select video_id from analytics.videos where coalesce(channel_id, channel) = {this channel})"
)

DASHBOARD = dashboard("channel", "One channel", "1m", VARIABLES, PANELS, [COUNTING_CHANGES, ALERTS])

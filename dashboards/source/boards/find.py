"""Finds videos, channels, topics and tags."""

from dashboards.source.dashboard import dashboard, text_box
from dashboards.source.panels import table
from dashboards.source.sql import from_file

PANELS = [
    table("Channels found", (8, 8), from_file("channels_found"), "No channel has this name."),
    table("Topics found", (10, 8), from_file("topics_found"), "No topic has these words."),
    table(
        "Tags found",
        (6, 8),
        from_file("tags_found"),
        "No common tag has these words.",
        "Among the commonest, and the words themselves.",
    ),
    table(
        "Videos found",
        (24, 14),
        """
        select {title}, {channel}, published_at as "Published", views as "Views"
        from analytics.videos v
        where video_id = any (array(
            select video_id from analytics.search_videos(:q) union all select regexp_split_to_table(:q, '[^A-Za-z0-9_-]+')
        ) collate "C")
        order by views desc nulls last, video_id
        limit 100""",
        "No video has this id or these words.",
    ),
]

DASHBOARD = dashboard("find", "Find", "1m", [text_box("q", "Words, a name, an id or an address")], PANELS)

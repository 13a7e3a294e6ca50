"""Rankings of channels, and the uploads that are ahead of their own."""

from dashboards.source.common import CATEGORY, NEEDS_LIKES, NEEDS_OUTPERFORMERS, NEEDS_TITLES, NEEDS_TWO_DAYS
from dashboards.source.dashboard import dashboard
from dashboards.source.panels import Panel, Size, bars, table

NEEDS_NAMES = "This needs channel names. Replay a crawl or a full trending table, or poll."


def growth(title: str, metric: str, value: str) -> Panel:
    query = f"""
        select {{named channel}}, {value}, round(span_days) as "In days", subscribers as "Subscribers"
        from analytics.channel_growth
        where (metric, days) = ('{metric}', 30)
        order by rank"""
    return table(title, (12, 10), query, NEEDS_TWO_DAYS, "Over the last 30 days, or as many of them as are known.")


def ranking(title: str, size: Size, metric: str, column: str, needs: str) -> Panel:
    query = f"""
        select {{named channel}}, value as "{column}"
        from analytics.top_channels
        where (metric, category) = ('{metric}', :category)
        order by rank
        limit 100"""
    return table(title, size, query, needs)


PANELS = [
    table(
        "Outperformers",
        (24, 11),
        """
        select
            {title}, {channel}, format as "Format", ratio as "Times the usual", round(views) as "Views",
            round(usual_views) as "Usual views", tubeflow.compared(age_hours, basis) as "Compared"
        from analytics.outperformers v
        where :category in ('All', category)
        order by rank
        limit 50""",
        NEEDS_OUTPERFORMERS,
        "Uploads of the last 28 days, against their channel's 20 previous ones of that format at the same age. "
        "Where that is unknown, current views are compared, which is rougher.",
    ),
    growth("Most new subscribers", "subscribers", 'value as "New subscribers"'),
    growth("Fastest growing", "subscribers_percent", 'value / 100 as "Growth"'),
    ranking("Channels by views", (12, 11), "views", "Views", NEEDS_NAMES),
    bars(
        "Channels by videos",
        (12, 11),
        """
        select coalesce(channel, channel_key) as "Channel", value as "Videos" from analytics.top_channels
        where (metric, category) = ('videos', :category)
        order by rank
        limit 15""",
        NEEDS_NAMES,
        lying=True,
    ),
    ranking("By likes", (6, 10), "likes", "Likes", NEEDS_LIKES),
    ranking("By average likes", (6, 10), "avg_likes", "Likes a video", NEEDS_LIKES),
    ranking("By engagement", (6, 10), "engagement", "Engagement", NEEDS_NAMES),
    ranking("By sentiment", (6, 10), "sentiment", "Sentiment", NEEDS_TITLES),
    table(
        "Far above their channel",
        (24, 10),
        """
        select {title}, {channel}, o.views as "Views", channel_median as "Channel median", ratio as "Times the median"
        from (select * from analytics.outliers where :category in ('All', category)) o
        join analytics.videos v using (video_id)
        order by ratio desc
        limit 50""",
        "This needs a channel with three or more videos, one of them at five times its median.",
    ),
]

DASHBOARD = dashboard("channels", "Channels", "1m", [CATEGORY], PANELS)

"""The variables, annotations and texts for empty panels that several dashboards have."""

from dashboards.source.dashboard import choice, marks

REGION = choice("region", "Region", "select region from analytics.region_stats order by readings desc, region")
CATEGORY = choice(
    "category",
    "Category",
    """
    select category
    from (select 'All' as category, null::bigint as videos union all select category, videos from analytics.category_stats) c
    order by videos desc nulls first, category""",
)

COUNTING_CHANGES = marks(
    "Changes of counting",
    "orange",
    "select day::timestamp at time zone 'UTC' as time, change as text from analytics.counting_changes",
)


def alerts_where(condition: str) -> dict[str, object]:
    query = f"select at as time, summary as text, kind as tags from analytics.alerts\nwhere {condition}"
    return marks("Alerts", "red", query)


NEEDS_DATA = "Replay a file or poll the API to fill this."
MARK_OF_AVERAGE = "(avg) marks a lifetime average, which stands in for the speed of a video with no earlier reading."
WORLDWIDE = (
    "YouTube counts views worldwide, and a region only tells where a video was found. "
    "A video with no earlier reading has its lifetime average."
)
NEEDS_SPEEDS = "This needs a publication time, or two readings an hour apart. Replay a second day, or keep polling."
NEEDS_ALERTS = "Alerts appear when a topic rises, or a video is far faster than usual. Replay with --speed, load a later day, or poll."
NEEDS_OUTPERFORMERS = (
    "This needs a recent upload that beats five earlier ones of its channel. Poll a channel with --channel."
)
NEEDS_TITLES = "This needs titles. Replay a trending table or API replies, or poll; crawls have none."
NEEDS_LIKES = "This needs likes. Replay a trending table or API replies, or poll; crawls have none."
NEEDS_LINKS = "This needs links. Replay a crawl, or data with descriptions, or poll with --follow-links."
NEEDS_TWO_DAYS = "This needs a channel's counts on two days. Keep polling, or replay a table of channels with dates."

"""The words, languages and sentiment of titles."""

from dashboards.source.common import CATEGORY, NEEDS_TITLES
from dashboards.source.dashboard import dashboard
from dashboards.source.panels import bars, table

PANELS = [
    table(
        "Keywords",
        (10, 11),
        """
        select word as "Word", channels as "Channels", typical_of as "Typical of", round(score) as "Score"
        from analytics.distinctive_keywords
        where category = :category
        order by rank
        limit 100""",
        "This needs a word in the titles of two channels. Replay a trending table or API replies, or poll; crawls have no titles.",
        "The words of titles that tell a category from the others.",
    ),
    table(
        "Tags",
        (7, 11),
        'select tag as "Tag", videos as "Videos" from analytics.top_tags where category = :category order by rank limit 100',
        "This needs tags. Replay a full trending table or API replies, or poll.",
    ),
    table(
        "Pairs of words in titles",
        (7, 11),
        """
        select pair as "Pair", videos as "Videos" from analytics.keyword_pairs
        where category = :category
        order by rank
        limit 100""",
        NEEDS_TITLES,
    ),
    bars(
        "Sentiment of titles",
        (8, 9),
        'select label as "Label", videos as "Videos" from analytics.sentiment_labels',
        NEEDS_TITLES,
        "English titles only, by their words.",
    ),
    bars(
        "Languages",
        (8, 9),
        """select coalesce(language, 'unsure') as "Language", videos as "Videos" from analytics.languages limit 10""",
        NEEDS_TITLES,
    ),
    bars(
        "Words in a title",
        (8, 9),
        """
        select case when words < 25 then words::text else '25+' end as "Words", sum(videos) as "Videos"
        from analytics.title_lengths
        group by 1
        order by min(words)""",
        NEEDS_TITLES,
    ),
]

DASHBOARD = dashboard("words", "Words and sentiment", "30s", [CATEGORY], PANELS)

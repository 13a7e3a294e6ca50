"""How a column is shown, by its name: its unit, its width, and where it leads. The page reads the same overrides."""

from typing import Any

Json = dict[str, Any]

# Every link to a dashboard ends with this.
PASSED_ON = "var-study=${study:percentencode}&var-datasource=${datasource:percentencode}"

# They are there for the links.
HIDDEN = {
    "Video",
    "Channel key",
    "Link dashboard",
    "Link region",
    "Link category",
    "Link day",
    "Link topic",
    "Link terms",
    "Link story",
}

# For each column: the dashboard that it leads to, and the column that gives each variable there.
LINKS = {
    "Title": ("video", {"video": "Video"}),
    "Channel": ("channel", {"channel": "Channel key"}),
    "Tag": ("tag", {"tag": "Tag"}),
    "Word": ("tag", {"tag": "Word"}),
    "Topic": ("rising", {"region": "Link region", "day": "Link day", "topic": "Topic"}),
    "Story": ("stories", {"story": "Link story"}),
    "Topics": ("rising", {"region": "Link region", "day": "Link day"}),
    "Alert": (
        '${__data.fields["Link dashboard"]}',
        {"video": "Video"}
        | {name: f"Link {name}" for name in ["region", "category", "day", "topic", "terms", "story"]},
    ),
}

# These share the room that the others leave, and have at least so many pixels.
STRETCHING = {
    "Story": 220,
    "Name": 200,
    "Source": 300,
    "Topic": 200,
    "Tag": 120,
    "Word": 100,
    "Pair": 150,
    "Figure": 200,
}
WRAPPING = {"Title": 300, "About": 300, "Alert": 300, "Topics": 300, "From": 300, "To": 300, "In-degrees": 300}
# Any other is as wide as its name needs.
WIDTHS = {
    "Channel": 190, "Category": 170, "Main category": 170, "Typical of": 150, "Curve": 110, "Day": 105, "Raised": 105,
    "Published": 155, "At": 155, "Seen": 155, "Event": 105, "Kind": 120, "Basis": 140, "Compared": 180, "What": 110,
    "Format": 80, "Such as": 130, "On YouTube": 130, "Measure": 115, "Not found": 200, "Times the usual": 150,
    "Engagement": 110, "Among": 150, "Scope": 150,
}  # fmt: skip

COUNTS = [
    "Views", "Likes", "Subscribers", "New subscribers", "New views", "Worldwide views an hour", "Lifetime average", "Average views", "Average likes",
    "Likes a video", "Usual views", "Channel median", "Expected", "Expected at 7 days", "Low", "High", "Speed before",
    "Speed after", "Mean", "Lower quartile", "Median", "Upper quartile", "Maximum",
]  # fmt: skip
BAR: Json = {
    "custom.cellOptions": {"type": "gauge", "mode": "basic", "valueDisplayMode": "text"},
    "color": {"mode": "fixed", "fixedColor": "blue"},
    "min": 0,
    "fieldMinMax": True,
}
FORMATS: dict[str, Json] = {name: {"unit": "short"} for name in COUNTS} | {
    **{name: {"unit": "locale"} for name in ["Videos", "Videos known", "Size", "Accepted", "Rejected"]},
    **{name: {"unit": "percentunit", "decimals": 1} for name in ["Engagement", "With digits", "Growth", "Part"]},
    **{name: {"decimals": 2} for name in ["PageRank", "Sentiment", "Gives"]},
    **{name: {"decimals": 1} for name in ["Usual", "Uploads a week"]},
    **{name: {"unit": "time:YYYY-MM-DD HH:mm"} for name in ["Published", "At", "Seen"]},
    "HITS score": {"decimals": 4},
    "Chance": {"unit": "percentunit", "decimals": 0},
    "Times the usual": {"unit": "suffix:×", "decimals": 1} | BAR,
    "Times the median": {"unit": "suffix:×", "decimals": 0},
    "Curve": {
        "custom.cellOptions": {"type": "sparkline", "hideValue": True, "lineInterpolation": "linear"},
        "color": {"mode": "fixed", "fixedColor": "green"},
    },
    "On YouTube": {
        "links": [
            {
                "title": "YouTube",
                "url": 'https://www.youtube.com/watch?v=${__data.fields["On YouTube"]}',
                "targetBlank": True,
            }
        ]
    },
}
# Grafana would fill an empty cell with the panel's text for no data, or make a link of the dash that stands for it.
BLANK_IF_NULL: Json = {"noValue": " ", "mappings": []}


def override(name: str, properties: Json) -> Json:
    return {
        "matcher": {"id": "byName", "options": name},
        "properties": [{"id": key, "value": value} for key, value in properties.items()],
    }


def link(name: str, columns: list[str], kept: dict[str, list[str]]) -> Json:
    """Empty unless the query has the columns for it. `kept` has the variables that a link to a dashboard passes on."""
    dashboard, variables = LINKS.get(name, ("", {}))
    if not variables or not set(variables.values()) <= set(columns):
        return {}
    values = [f'var-{key}=${{__data.fields["{column}"]:percentencode}}' for key, column in variables.items()]
    values += [f"var-{key}=${{{key}:percentencode}}" for key in kept.get(dashboard, [])] + [PASSED_ON]
    return {"links": [{"title": f"Open this {name.lower()}", "url": f"/d/tubeflow-{dashboard}?" + "&".join(values)}]}


def in_table(name: str, columns: list[str], kept: dict[str, list[str]]) -> Json:
    if name in HIDDEN:
        # A link takes the text that a cell would show, which for an empty one is that for no data.
        return {"custom.hideFrom.viz": True, "mappings": [], "noValue": ""}
    properties = FORMATS.get(name, {}) | link(name, columns, kept)
    if name == "Curve" or "links" in properties:
        properties |= BLANK_IF_NULL
    if name in WRAPPING:
        return properties | {"custom.minWidth": WRAPPING[name], "custom.wrapText": True}
    if name in STRETCHING:
        return properties | {"custom.minWidth": STRETCHING[name]}
    width = WIDTHS.get(name, max(90 if name in COUNTS else 65, 7 * len(name) + 26))
    # Without a stretching column, the table would end short of its panel.
    has_stretching = any(column in STRETCHING | WRAPPING for column in columns)
    is_stretched = not has_stretching and (
        name in ("Channel", "Category") or not {"Channel", "Category"} & set(columns)
    )
    return properties | {"custom.minWidth" if is_stretched else "custom.width": width}

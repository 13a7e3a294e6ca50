"""The kinds of panel. Each takes a title, a size on Grafana's grid of 24 columns, a query, and what would fill it."""

from dataclasses import dataclass, field

from dashboards.source import columns, sql
from dashboards.source.columns import Json, override

DAY = 86_400_000
LOGARITHMIC = {"type": "log", "log": 10}
BLUE = {"mode": "fixed", "fixedColor": "blue"}
DASH_FOR_NULL = [{"type": "special", "options": {"match": "null", "result": {"text": "–"}}}]

Size = tuple[int, int]


@dataclass
class Panel:
    kind: str
    title: str
    size: Size
    # By the name of each query.
    queries: dict[str, str]
    needs: str
    about: str
    defaults: Json = field(default_factory=dict)
    options: Json = field(default_factory=dict)
    # The properties of some of its columns.
    styles: dict[str, Json] = field(default_factory=dict)
    format: str = "table"

    def __post_init__(self) -> None:
        self.queries = {name: sql.for_grafana(query) for name, query in self.queries.items()}

    @property
    def query(self) -> str:
        return next(iter(self.queries.values()))

    def overrides(self, kept: dict[str, list[str]]) -> list[Json]:
        names = sql.columns_of(self.query) if self.kind == "table" else []
        styles = {name: columns.in_table(name, names, kept) | self.styles.get(name, {}) for name in names}
        return [override(name, properties) for name, properties in (styles or self.styles).items()]


def stat(title: str, query: str, needs: str, styles: dict[str, Json] | None = None) -> Panel:
    options = {
        "textMode": "value_and_name",
        "graphMode": "none",
        "colorMode": "none",
        "text": {"titleSize": 14, "valueSize": 24},
        "reduceOptions": {"calcs": ["lastNotNull"], "fields": "/.*/"},
    }
    return Panel("stat", title, (24, 3), {"A": query}, needs, "", {"unit": "short"}, options, styles or {})


def table(
    title: str, size: Size, query: str, needs: str, about: str = "", styles: dict[str, Json] | None = None
) -> Panel:
    defaults, options = {"mappings": DASH_FOR_NULL}, {"showHeader": True, "cellHeight": "sm"}
    return Panel("table", title, size, {"A": query}, needs, about, defaults, options, styles or {})


def bars(
    title: str,
    size: Size,
    query: str,
    needs: str,
    about: str = "",
    *,
    lying: bool = False,
    unit: str = "short",
    logarithmic: bool = False,
) -> Panel:
    """The first column names the bars. It gets no unit, which would turn the name 2025 into 2.02 K."""
    _, *values = sql.columns_of(query)
    options = {
        "orientation": "horizontal" if lying else "vertical",
        "legend": {"showLegend": len(values) > 1, "displayMode": "list", "placement": "bottom", "calcs": []},
        "xTickLabelMaxLength": 40,
    }
    custom = {"lineWidth": 0, "fillOpacity": 80} | ({"scaleDistribution": LOGARITHMIC} if logarithmic else {})
    defaults = {"custom": custom} | ({} if len(values) > 1 else {"color": BLUE})
    styles = {name: {"unit": unit} for name in values}
    return Panel("barchart", title, size, {"A": query}, needs, about, defaults, options, styles)


def points(title: str, size: Size, query: str, needs: str, about: str = "", *, series: int = 1) -> Panel:
    """The first column is x, and each series has one for y.

    Grafana shows an empty chart without `noValue`, so the description has that.
    """
    colour = BLUE if series == 1 else {"mode": "palette-classic"}
    defaults = {"unit": "short", "color": colour, "custom": {"show": "points", "scaleDistribution": LOGARITHMIC}}
    return Panel(
        "xychart", title, size, {"A": query}, needs, about or needs, defaults, {"mapping": "auto", "series": [{}]}
    )


def curves(
    title: str,
    size: Size,
    query: str,
    needs: str,
    about: str = "",
    *,
    unit: str = "short",
    gap_days: int | None = None,
    look: Json | None = None,
) -> Panel:
    """The query gives `time`, and a column for each curve. Or it gives `time`, `metric` and one value.

    A curve breaks where it has no value for more than `gap_days`. `look` has further settings of Grafana's.
    """
    names = sql.columns_of(sql.for_grafana(query))
    has_legend = len(names) > 1 or " as metric" in query
    gaps = {"spanNulls": True} if gap_days is None else {"insertNulls": gap_days * DAY}
    custom = {"lineWidth": 2, "fillOpacity": 0 if has_legend else 12, "pointSize": 5} | gaps | (look or {})
    options = {
        "legend": {"showLegend": has_legend, "displayMode": "list", "placement": "bottom", "calcs": []},
        "tooltip": {"mode": "multi" if has_legend else "single", "sort": "desc"},
    }
    defaults = {"unit": unit, "custom": custom} | ({} if has_legend else {"color": BLUE})
    styles = {name: style for name, style in USUAL_RANGE.items() if name in names and has_legend}
    if "Video" in names:
        styles["Views"] = styles["Views"] | columns.link("Title", names, {})
        # The panel's unit would make a number of an id that has only digits.
        styles["Video"] = {"unit": "string"}
    # With that format, Grafana would make a curve of each title.
    query_format = "table" if "Video" in names else "time_series"
    return Panel("timeseries", title, size, {"A": query}, needs, about, defaults, options, styles, query_format)


def graph(title: str, size: Size, nodes: str, edges: str, needs: str, about: str) -> Panel:
    link = {"title": "Open this video", "url": "/d/tubeflow-video?var-video=${__data.fields.id:percentencode}"}
    link["url"] += "&" + columns.PASSED_ON
    options = {"layoutAlgorithm": "force", "zoomMode": "cooperative", "nodes": {"mainStatUnit": "short"}}
    return Panel(
        "nodeGraph", title, size, {"nodes": nodes, "edges": edges}, needs, about, {}, options, {"id": {"links": [link]}}
    )


GREY: Json = {"color": {"mode": "fixed", "fixedColor": "#9aa0ad"}, "custom.drawStyle": "line", "custom.pointSize": 4}
EDGE = GREY | {"custom.lineWidth": 0, "custom.hideFrom": {"legend": True, "tooltip": False, "viz": False}}
USUAL_RANGE: dict[str, Json] = {
    "Views": {"color": BLUE, "custom.showPoints": "always", "custom.pointSize": 7},
    "Usual": GREY | {"custom.lineWidth": 1, "custom.lineStyle": {"fill": "dash", "dash": [6, 6]}},
    "Usual low": EDGE,
    "Usual high": EDGE | {"custom.fillBelowTo": "Usual low", "custom.fillOpacity": 20},
    "Forecast": {
        "color": {"mode": "fixed", "fixedColor": "orange"},
        "custom.showPoints": "always",
        "custom.pointSize": 9,
    },
}

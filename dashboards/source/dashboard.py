"""Puts variables, annotations and panels together, and makes each panel say what it leaves out."""

import re

from dashboards.source import sql
from dashboards.source.columns import PASSED_ON, Json
from dashboards.source.panels import Panel

POSTGRES = {"type": "grafana-postgresql-datasource", "uid": "${datasource}"}
HIDDEN_VARIABLE = 2
AT_EACH_REFRESH = 2
# A panel that does not use one of these says so in its title.
FILTERS = ["region", "category", "day"]
# The page finds out which of the two it is, and takes this off.
MAYBE_FILTERED = "Either nothing fits the filters, or data is missing. "
STUDIES = """
    select study from (select 'All' as study union all select study from analytics.studies where is_ready) studies
    order by study <> 'All', study"""
MENU = {
    "overview": "Overview", "rising": "Rising", "stories": "Stories", "trending": "Trending now", "history": "Day by day",
    "categories": "Categories and regions", "channels": "Channels", "words": "Words and sentiment", "time": "Time",
    "network": "Network", "channel": "One channel",
    "video": "One video", "tag": "One tag", "find": "Find", "compare": "Compare", "health": "Pipeline health",
}  # fmt: skip


def choice(name: str, label: str, query: str) -> Json:
    """The first option is the default."""
    query = sql.for_grafana(query)
    return {
        "type": "query",
        "name": name,
        "label": label,
        "datasource": POSTGRES,
        "query": query,
        "refresh": AT_EACH_REFRESH,
    }


def study_variables(name: str, label: str, query: str) -> list[Json]:
    """The choice of a study, and a hidden variable with its schema."""
    schema = f"select case when lower(:{name}) in ('', 'all') then 'analytics' else 'study_' || :{name} end"
    whole = {"current": {"text": "analytics", "value": "analytics"}}
    return [choice(name, label, query), hidden(f"{name}_schema", sql.for_grafana(schema)) | whole]


def hidden(name: str, query: str) -> Json:
    unseen = {"datasource": POSTGRES, "refresh": AT_EACH_REFRESH, "hide": HIDDEN_VARIABLE, "skipUrlSync": True}
    return {"type": "query", "name": name, "query": query} | unseen


def text_box(name: str, label: str) -> Json:
    return {"type": "textbox", "name": name, "label": label, "query": "", "current": {"text": "", "value": ""}}


def source_choice(name: str, kind: str, ours: str, uid: str) -> Json:
    """Without `current`, Grafana would take the first data source of that kind."""
    return {
        "type": "datasource",
        "name": name,
        "label": "Data source",
        "query": kind,
        "current": {"text": ours, "value": uid},
    }


def marks(name: str, colour: str, query: str) -> Json:
    target = target_of("A", sql.for_grafana(query), "table")
    return {"name": name, "enable": True, "hide": False, "iconColor": colour, "datasource": POSTGRES, "target": target}


def target_of(name: str, query: str, query_format: str) -> Json:
    return {"refId": name, "format": query_format, "editorMode": "code", "rawQuery": True, "rawSql": query}


def frame(
    name: str, title: str, refresh: str, variables: list[Json], panels: list[Json], annotations: list[Json]
) -> Json:
    """What all dashboards have. Each panel has its size in `gridPos`, and they fill the rows in their order."""
    x = y = row_height = 0
    for number, panel in enumerate(panels, start=1):
        place = panel["gridPos"]
        if x + place["w"] > 24:
            x, y, row_height = 0, y + row_height, 0
        panel |= {"id": number, "gridPos": place | {"x": x, "y": y}}
        x, row_height = x + place["w"], max(row_height, place["h"])
    menu = {"title": "tubeflow", "type": "dashboards", "tags": ["tubeflow"], "icon": "dashboard", "tooltip": ""}
    return {
        "uid": f"tubeflow-{name}",
        "title": title,
        "tags": ["tubeflow"],
        "schemaVersion": 42,
        "timezone": "utc",
        "refresh": refresh,
        # From YouTube's first year to the last forecast. Each curve narrows this to its own data.
        "time": {"from": "2005-01-01T00:00:00.000Z", "to": "now+8d"},
        "annotations": {"list": annotations},
        "links": [menu | dict.fromkeys(["asDropdown", "targetBlank", "includeVars", "keepTime"], False)],
        "templating": {"list": variables},
        "panels": panels,
    }


def dashboard(
    name: str,
    title: str,
    refresh: str,
    variables: list[Json],
    panels: list[Panel],
    annotations: list[Json] | None = None,
) -> Json:
    """`refresh` must be well above the time of the slowest query, since Grafana cancels those that still run."""
    source = source_choice("datasource", POSTGRES["type"], "tubeflow", "tubeflow-postgres")
    every_variable = [source, *study_variables("study", "Study", STUDIES), *variables]
    # A link to the same dashboard keeps what the user has typed beside the thing that the dashboard is about.
    typed = [variable["name"] for variable in variables if variable["type"] == "textbox"]
    kept = {name: [key for key in typed if key not in (name, "topic", "story")]}
    if name == "stories":
        kept[name] += ["until", "days"]
    drawn = [panel_json(panel, variables, kept) for panel in panels]
    for number, panel in enumerate(panels, start=1):
        if panel.kind == "timeseries":
            every_variable += range_variables(number, panel.query)
            drawn[number - 1] |= {
                "timeFrom": f"$span_{number}",
                "timeShift": f"$shift_{number}",
                "hideTimeOverride": True,
            }
    return frame(name, title, refresh, every_variable, drawn, annotations or []) | {"links": menu_links()}


def menu_links() -> list[Json]:
    """Grafana's own menu of dashboards passes on all variables or none. This one keeps the study and the data source."""
    flags = dict.fromkeys(["asDropdown", "targetBlank", "includeVars", "keepTime"], False)
    plain = {"type": "link", "icon": "dashboard", "tooltip": "", "tags": []} | flags
    return [{"title": title, "url": f"/d/tubeflow-{name}?{PASSED_ON}"} | plain for name, title in MENU.items()]


def range_variables(number: int, query: str) -> list[Json]:
    """Grafana draws a curve over a range of time that it must be told. These work that out from the curve's own query."""
    extent = f"select tubeflow.time_override(min(time), max(time), '${{__url_time_range}}') from (\n{query}\n) curve"
    queries = {
        f"extent_{number}": extent,
        f"span_{number}": f"select split_part('${{extent_{number}:raw}}', ' ', 1)",
        f"shift_{number}": f"select split_part('${{extent_{number}:raw}}', ' ', 2)",
    }
    return [hidden(name, query) for name, query in queries.items()]


def panel_json(panel: Panel, variables: list[Json], kept: dict[str, list[str]]) -> Json:
    filters = [variable["name"] for variable in variables if variable["name"] in FILTERS]
    ignored = [name for name in filters if not sql.uses(panel.query, name)]
    is_filtered = len(ignored) < len(filters) and not panel.needs.startswith(("No", "Type"))
    limit = re.search(r"\slimit (\d+)$", panel.query)
    about = " ".join(filter(None, [panel.about, limit and f"It shows at most {limit[1]} rows."]))
    curves = [{"targetField": "Curve", "destinationType": "other"}] if "Curve" in sql.columns_of(panel.query) else []
    parts: Json = {
        "id": 0,
        "type": panel.kind,
        "title": panel.title + (f" · ignores the {' and '.join(ignored)}" if ignored else ""),
        "description": about,
        # Without it, Grafana takes an XY chart for one of an old release, and rewrites it.
        "pluginVersion": "12.3.0",
        "gridPos": {"w": panel.size[0], "h": panel.size[1]},
        "datasource": POSTGRES,
        "targets": [target_of(name, query, panel.format) for name, query in panel.queries.items()],
        "transformations": curves and [{"id": "convertFieldType", "options": {"conversions": curves}}],
        "fieldConfig": {
            "defaults": {"noValue": (MAYBE_FILTERED if is_filtered else "") + panel.needs} | panel.defaults,
            "overrides": panel.overrides(kept),
        },
        "options": panel.options,
    }
    return {key: value for key, value in parts.items() if value not in ("", [])}

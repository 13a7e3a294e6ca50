"""The pipeline's own metrics, from Prometheus."""

from dashboards.source.columns import Json
from dashboards.source.dashboard import frame, source_choice

NEEDS_METRICS = "Start tubeflow with --metrics-listen, and have Prometheus scrape it."
NEEDS_POLLER = "Run `tubeflow poll` to fill this."
COMMIT_TIME = "histogram_quantile({}, sum by (le) (rate(tubeflow_commit_seconds_bucket[5m])))"


def metric(title: str, unit: str, needs: str, series: dict[str, str]) -> Json:
    """`series` has an expression for each entry of the legend."""
    targets = zip("AB", series.items(), strict=False)
    return {
        "id": 0,
        "type": "timeseries",
        "title": title,
        "gridPos": {"w": 12, "h": 8},
        "datasource": {"type": "prometheus", "uid": "${prometheus}"},
        "targets": [
            {"refId": name, "expr": expression, "legendFormat": legend} for name, (legend, expression) in targets
        ],
        "fieldConfig": {
            "defaults": {"unit": unit, "noValue": needs, "custom": {"lineWidth": 2, "fillOpacity": 12}},
            "overrides": [],
        },
        "options": {},
    }


PANELS = [
    metric("Records a second", "short", NEEDS_METRICS, {"{{job}}": "rate(tubeflow_records_total[1m])"}),
    metric("Lag, in records", "short", NEEDS_METRICS, {"{{job}}": "tubeflow_lag_records"}),
    metric(
        "Commit time",
        "s",
        NEEDS_METRICS,
        {"median": COMMIT_TIME.format(0.5), "99th percentile": COMMIT_TIME.format(0.99)},
    ),
    metric("Rejects a second", "short", NEEDS_METRICS, {"{{job}}": "rate(tubeflow_rejects_total[1m])"}),
    metric(
        "Quota spent today", "percentunit", NEEDS_POLLER, {"{{bucket}}": "tubeflow_quota_spent / tubeflow_quota_limit"}
    ),
    metric("API calls a minute", "short", NEEDS_POLLER, {"{{outcome}}": "60 * rate(tubeflow_api_calls_total[5m])"}),
]
SOURCE = source_choice("prometheus", "prometheus", "tubeflow metrics", "tubeflow-metrics")

DASHBOARD = frame("health", "Pipeline health", "5s", [SOURCE], PANELS, []) | {"time": {"from": "now-6h", "to": "now"}}

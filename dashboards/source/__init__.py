"""The definitions of the dashboards. `scripts/dashboards` writes them to dashboards/grafana/dashboards."""

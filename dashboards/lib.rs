//! The files for Grafana and Prometheus, built into the binary. This crate is no interface, and may change in any release.

macro_rules! dashboards {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("grafana/dashboards/", $name, ".json")))),*] };
}

macro_rules! files {
    ($($path:literal),*) => { [$(($path, include_str!($path))),*] };
}

/// The name and the text of each dashboard that the page draws too, in the order of its menu.
pub const PAGE_FILES: &[(&str, &str)] = &dashboards!(
    "overview",
    "rising",
    "stories",
    "trending",
    "history",
    "categories",
    "channels",
    "words",
    "time",
    "network",
    "channel",
    "video",
    "tag",
    "find",
    "compare"
);

/// The path and the text of each other file. The page cannot draw `health`, which reads Prometheus.
pub const OTHER_FILES: [(&str, &str); 7] = files!(
    "grafana/dashboards/health.json",
    "grafana/provisioning/dashboards/tubeflow.yml",
    "grafana/provisioning/datasources/tubeflow.yml",
    "prometheus/prometheus.yml",
    "prometheus/rules.yml",
    "prometheus/messages.tmpl",
    "prometheus/alertmanager.yml"
);

//! What version 0.1.1 has released, and tubeflow itself does not use.

/// The name and the text of each of the first dashboards that the page draws, in the order of its menu.
pub const DASHBOARD_FILES: [(&str, &str); 13] =
    *tubeflow_dashboards::PAGE_FILES.first_chunk().expect("none is taken away");

//! What Prometheus is shown of the trends and the alerts.

/// A change of trend, as the metric `trend_ratio` shows it.
pub struct TrendSignal {
    /// `new_leader`, `breakout` or `surge`.
    pub kind: String,
    /// The region, the category, the video's id and its title.
    pub labels: [String; 4],
    pub ratio: f64,
}

pub const ALERT_LABELS: [&str; 8] = ["id", "kind", "subject", "summary", "region", "category", "video_id", "page"];

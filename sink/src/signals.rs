//! What Prometheus is shown of the trends and the alerts.

use tubeflow_database::Session;
use tubeflow_events::Result;

/// A change of trend, as the metric `trend_ratio` shows it.
pub struct TrendSignal {
    /// `new_leader`, `breakout` or `surge`.
    pub kind: String,
    /// The region, the category, the video's id and its title.
    pub labels: [String; 4],
    pub ratio: f64,
}

/// The changes of trend of the last ten minutes.
pub async fn trend_signals(session: &mut Session) -> Result<Vec<TrendSignal>> {
    let rows =
        session.query(async |connection| sqlx::query_as(tubeflow_sql::TREND_SIGNALS).fetch_all(connection).await);
    let signal = |(kind, region, category, video, title, ratio)| TrendSignal {
        kind,
        labels: [region, category, video, title],
        ratio,
    };
    Ok(rows.await?.into_iter().map(signal).collect())
}

pub const ALERT_LABELS: [&str; 8] = ["id", "kind", "subject", "summary", "region", "category", "video_id", "page"];

/// The values of `ALERT_LABELS` for each alert of the last hour.
pub async fn recent_alerts(session: &mut Session) -> Result<Vec<Vec<String>>> {
    session.query(async |connection| sqlx::query_scalar(tubeflow_sql::RECENT_ALERTS).fetch_all(connection).await).await
}

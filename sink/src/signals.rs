//! What the alerts are drawn from.

use tubeflow_database::Session;
use tubeflow_events::Result;

/// A change of trend, as the alerts see it.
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

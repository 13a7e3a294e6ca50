//! Reads what Prometheus is shown of the trends and the alerts.

use tubeflow_database::Session;
use tubeflow_events::Result;
use tubeflow_events::internal::TrendSignal;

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

/// The values of `ALERT_LABELS` for each alert of the last hour.
pub async fn recent_alerts(session: &mut Session) -> Result<Vec<Vec<String>>> {
    session.query(async |connection| sqlx::query_scalar(tubeflow_sql::RECENT_ALERTS).fetch_all(connection).await).await
}

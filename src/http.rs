use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;
use tokio::net::TcpListener;
use tubeflow_events::{Error, Explain, Result};

use crate::console;
use crate::metrics::METRICS;
use crate::settings::Monitoring;

/// Serves `/metrics` and `/healthz` in the background, if an address was given.
pub async fn serve_metrics(monitoring: &Monitoring) -> Result<()> {
    let Some(address) = monitoring.metrics_listen else { return Ok(()) };
    let taken = || Error::new(format!("cannot listen on {address}")).hint("pass another --metrics-listen");
    let listener = TcpListener::bind(address).await.explain(taken)?;
    console::say(&format!("metrics are at http://{}/metrics", listener.local_addr().explain(taken)?));
    let routes = Router::new()
        .route("/metrics", get(async || ([(CONTENT_TYPE, prometheus::TEXT_FORMAT)], METRICS.render())))
        .route("/healthz", get(async || "ok\n"));
    tokio::spawn(axum::serve(listener, routes).into_future());
    Ok(())
}

//! Listens for HTTP, in the background.

use std::net::SocketAddr;

use axum::Router;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;
use tokio::net::TcpListener;
use tubeflow_events::{Error, Explain, Result};

use crate::{METRICS, health};

pub async fn serve_metrics(address: SocketAddr) -> Result<()> {
    let bound = serve(address, "--metrics-listen", Router::new()).await?;
    tracing::info!("metrics are at http://{bound}/metrics");
    Ok(())
}

/// Serves the routes with `/metrics` and `/healthz`, and returns the address that it got. `flag` is for the error.
pub async fn serve(address: SocketAddr, flag: &str, routes: Router) -> Result<SocketAddr> {
    let taken = || Error::new(format!("cannot listen on {address}")).hint(format!("pass another {flag}"));
    let listener = TcpListener::bind(address).await.explain(taken)?;
    let bound = listener.local_addr().explain(taken)?;
    let healthz = async || match &health::troubles()[..] {
        [] => (StatusCode::OK, "ok\n".to_owned()),
        troubles => (StatusCode::SERVICE_UNAVAILABLE, troubles.join("\n") + "\n"),
    };
    let metrics = async || ([(CONTENT_TYPE, prometheus::TEXT_FORMAT)], METRICS.render());
    tokio::spawn(
        axum::serve(listener, routes.route("/metrics", get(metrics)).route("/healthz", get(healthz))).into_future(),
    );
    Ok(bound)
}

//! Listens for HTTP, in the background.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tubeflow_events::{Error, Explain, Result};

use crate::{METRICS, health};

/// Each takes one of the process's files, which the pipeline needs too. Further ones wait in the system's queue.
const MOST_CONNECTIONS: usize = 256;
/// A connection that brings no request for so long is closed.
const PATIENCE: Duration = Duration::from_secs(8);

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
    tokio::spawn(accept(listener, routes.route("/metrics", get(metrics)).route("/healthz", get(healthz))));
    Ok(bound)
}

async fn accept(mut listener: TcpListener, routes: Router) {
    let places = Arc::new(Semaphore::new(MOST_CONNECTIONS));
    while let Ok(place) = places.clone().acquire_owned().await {
        // Unlike the listener's own method, this waits and tries again after an error.
        let (stream, _) = axum::serve::Listener::accept(&mut listener).await;
        let connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(PATIENCE)
            .serve_connection(TokioIo::new(stream), TowerToHyperService::new(routes.clone()));
        tokio::spawn(async move { drop((connection.await, place)) });
    }
}

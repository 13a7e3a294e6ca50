//! Listens for HTTP, in the background.

use std::net::SocketAddr;

use axum::Router;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;
use tokio::net::TcpListener;
use tubeflow_events::{Error, Explain, Result};
use tubeflow_sink::Database;

use crate::metrics::METRICS;
use crate::settings::{Listen, Monitoring};
use crate::{console, health, page};

pub async fn serve_metrics(monitoring: &Monitoring) -> Result<()> {
    if let Some(address) = monitoring.metrics_listen {
        console::say(&format!(
            "metrics are at http://{}/metrics",
            serve(address, "--metrics-listen", Router::new()).await?
        ));
    }
    Ok(())
}

pub async fn serve_page(listen: &Listen, database: &Database) -> Result<()> {
    console::say(&format!(
        "the page is at http://{}/",
        serve(listen.listen, "--listen", page::routes(database, listen)).await?
    ));
    Ok(())
}

/// Adds `/metrics` and `/healthz` to the routes.
async fn serve(address: SocketAddr, flag: &str, routes: Router) -> Result<SocketAddr> {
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

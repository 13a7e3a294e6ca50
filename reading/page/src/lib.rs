//! The built-in page. It only reads, and the only SQL that it runs is that of the dashboard files.

mod answer;
mod api;
mod compat;
mod dashboards;
mod forms;
mod readers;
mod title_model;

use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, LazyLock};

use axum::Router;
use axum::extract::{Path, Request, State};
use axum::http::header::{self, HeaderValue};
use axum::http::{StatusCode, uri};
use axum::middleware::{self, Next};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use tubeflow_database::Database;
use tubeflow_events::Result;

pub use compat::DASHBOARD_FILES;

const LONGEST_ADDRESS: usize = 16 * 1024;
/// Plotly styles its elements inline, and nothing may come from another host. The hosts of images come last.
const POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; base-uri 'none'; \
    form-action 'self'; img-src 'self' data: blob:";
const THUMBNAIL_HOST: &str = "https://i.ytimg.com";

struct Guard {
    allowed_hosts: Vec<String>,
    policy: HeaderValue,
}

macro_rules! assets {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("assets/", $name)))),*] };
}

const ASSETS: &[(&str, &str)] = &assets!(
    "api.js",
    "app.js",
    "charts.js",
    "cloud.js",
    "dashboard.js",
    "days.js",
    "dom.js",
    "extras.js",
    "fields.js",
    "filters.js",
    "format.js",
    "forms.js",
    "graph.js",
    "icon.svg",
    "page.css",
    "panel.js",
    "studies.js",
    "tables.js"
);

/// The plotly crate hands out its script only inside HTML tags.
static PLOTLY: LazyLock<String> = LazyLock::new(|| {
    let tags = plotly::Plot::offline_js_sources();
    let script = tags.split_once('>').and_then(|(_, rest)| rest.split_once("</script>\n"));
    script.map_or_else(String::new, |(script, _)| script.to_owned())
});

/// Serves the page in the background. It answers to `localhost`, to bare addresses and to `allowed_hosts`.
pub async fn serve(
    database: &Database,
    address: SocketAddr,
    allowed_hosts: Vec<String>,
    has_thumbnails: bool,
) -> Result<()> {
    let bound =
        tubeflow_monitoring::serve(address, "--listen", routes(database, allowed_hosts, has_thumbnails)).await?;
    let study = database.schemas().0.as_ref().map(|study| format!("?var-study={study}")).unwrap_or_default();
    tracing::info!("the page is at http://{bound}/{study}");
    Ok(())
}

fn routes(database: &Database, allowed_hosts: Vec<String>, has_thumbnails: bool) -> Router {
    let thumbnails = has_thumbnails.then_some(THUMBNAIL_HOST);
    let policy = format!("{POLICY} {}", thumbnails.unwrap_or_default()).parse().expect("the policy is ASCII");
    Router::new()
        .route("/", get(Html(include_str!("assets/index.html"))))
        .route("/assets/{name}", get(asset))
        .route("/api/thumbnail_host", get(async move || axum::Json(thumbnails)))
        .nest("/api", api::routes(database))
        .layer(middleware::from_fn_with_state(Arc::new(Guard { allowed_hosts, policy }), guard))
}

async fn asset(Path(name): Path<String>) -> Response {
    let own = ASSETS.iter().find(|(known, _)| *known == name).map(|(_, text)| *text);
    let Some(text) = own.or((name == "plotly.js").then(|| PLOTLY.as_str())) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let kind = match name.rsplit('.').next() {
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    (
        [
            (header::CONTENT_TYPE, kind),
            (header::CACHE_CONTROL, if own.is_some() { "no-cache" } else { "max-age=86400" }),
        ],
        text,
    )
        .into_response()
}

/// A hostile site can point its own name at this machine, but cannot make a browser send ours or a bare address.
async fn guard(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let authority = request.headers().get(header::HOST).and_then(|host| uri::Authority::try_from(host.as_bytes()).ok());
    let is_ours = |host: &str| {
        host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
            || guard
                .allowed_hosts
                .iter()
                .map(String::as_str)
                .chain(["localhost"])
                .any(|name| name.eq_ignore_ascii_case(host))
    };
    if !authority.is_some_and(|authority| is_ours(authority.host())) {
        return (StatusCode::FORBIDDEN, "unknown host name; start tubeflow with --allow-host NAME\n").into_response();
    }
    if request.uri().query().is_some_and(|query| query.len() > LONGEST_ADDRESS) {
        return (StatusCode::URI_TOO_LONG, "the address is longer than 16 KB\n").into_response();
    }
    let mut response = next.run(request).await;
    response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, guard.policy.clone());
    for (name, value) in [(header::X_CONTENT_TYPE_OPTIONS, "nosniff"), (header::REFERRER_POLICY, "no-referrer")] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

//! Posts to the address of `--notify`.
//!
//! Whoever knows that address can post too, so no message has it, nor the server's answer, which may quote it.

use std::error::Error as _;
use std::time::Duration;

use reqwest::header::{CONTENT_TYPE, RETRY_AFTER};
use reqwest::{Client, Url, redirect};
use tubeflow_events::{Error, Explain, Result};

use super::message::{Alert, Service};

const TIMEOUT: Duration = Duration::from_secs(10);

pub struct Webhook {
    url: Url,
    service: Service,
    client: Client,
}

pub struct Refusal {
    pub cause: String,
    /// The server has asked for this pause.
    pub retry_after: Option<Duration>,
    pub kind: RefusalKind,
}

#[derive(PartialEq)]
pub enum RefusalKind {
    /// It only asks for patience.
    Busy,
    /// It objects to this one message, and may take others.
    Message,
    Failure,
}

impl Refusal {
    pub fn new(kind: RefusalKind, cause: String) -> Self {
        Self { cause, retry_after: None, kind }
    }
}

impl Webhook {
    /// Without a `service`, the address tells.
    pub fn at(address: &str, service: Option<Service>) -> Result<Self> {
        let url = Url::parse(address.trim()).ok().filter(|url| ["http", "https"].contains(&url.scheme()));
        let url = url.ok_or_else(|| {
            Error::new("cannot understand the address of --notify")
                .hint("give the whole of it, from https:// on")
                .in_usage()
        })?;
        // A redirect would turn the POST into a GET, and lose the alert.
        let mut client = Client::builder()
            .user_agent(concat!("tubeflow/", env!("CARGO_PKG_VERSION")))
            .timeout(TIMEOUT)
            .redirect(redirect::Policy::none());
        if matches!(url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            client = client.no_proxy();
        }
        let client = client.build().explain(|| Error::new("cannot set up HTTPS").hint("install ca-certificates"))?;
        Ok(Self { service: service.unwrap_or_else(|| service_of(&url)), url, client })
    }

    pub(super) async fn post(&self, alert: &Alert) -> Result<(), Refusal> {
        let request = self.client.post(self.url.clone()).header(CONTENT_TYPE, "application/json");
        let response = match request.body(alert.body_for(self.service).to_string()).send().await {
            Ok(response) if response.status().is_success() => return Ok(()),
            Ok(response) => response,
            Err(error) => return Err(Refusal::new(RefusalKind::Failure, cause_of(&error))),
        };
        let seconds = response.headers().get(RETRY_AFTER).and_then(|value| value.to_str().ok()?.parse().ok());
        let status = response.status();
        let remedy =
            if matches!(status.as_u16(), 300..=399 | 401 | 403..=405 | 410) { "; check its address" } else { "" };
        Err(Refusal {
            cause: format!("it answers {status}{remedy}"),
            retry_after: seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
            kind: match status.as_u16() {
                429 => RefusalKind::Busy,
                400 | 413 | 422 => RefusalKind::Message,
                _ => RefusalKind::Failure,
            },
        })
    }
}

/// By the path, so that a relay is recognised too. Slack's workflows have other paths, and take plain JSON.
fn service_of(url: &Url) -> Service {
    let is_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_at = |domain: &str| url.host_str().is_some_and(|host| host.ends_with(domain));
    match Vec::from_iter(url.path().split('/').filter(|part| !part.is_empty()))[..] {
        ["services", _, _, _] | ["api", .., "webhooks", _, _, "slack"] => Service::Slack,
        ["services", ..] if is_at("slack.com") => Service::Slack,
        ["api", .., "webhooks", id, _] if is_number(id) || is_at("discord.com") => Service::Discord,
        _ => Service::Json,
    }
}

fn cause_of(error: &reqwest::Error) -> String {
    let causes = || std::iter::successors(error.source(), |&cause| cause.source());
    let of_system = causes()
        .find_map(|cause| cause.downcast_ref::<std::io::Error>().filter(|error| error.raw_os_error().is_some()));
    match of_system {
        _ if error.is_timeout() => format!("it does not answer within {TIMEOUT:?}"),
        Some(error) => format!("it cannot be reached: {}", error.kind()),
        None if error.is_connect() => "its host is unknown, or its certificate is not trusted".to_owned(),
        None => "its answer broke off".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_address_tells_the_service() {
        for (address, service) in [
            ("https://hooks.slack.com/services/T1/B1/x", Service::Slack),
            ("https://hooks.slack.com/triggers/T1/2/x", Service::Json),
            ("https://discord.com/api/webhooks/12/x?thread_id=3", Service::Discord),
            ("https://discordapp.com/api/v10/webhooks/12/x/", Service::Discord),
            ("https://discord.com/api/webhooks/12/x/slack", Service::Slack),
            ("https://example.com/services/alerts", Service::Json),
            ("https://example.com/api/webhooks/team/alerts", Service::Json),
        ] {
            assert_eq!(service_of(&address.parse().unwrap()), service, "{address}");
        }
    }
}

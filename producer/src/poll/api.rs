//! One call to the API: its quota, its retries, and what its errors mean.

use std::cell::{Cell, RefCell};
use std::io::Read;
use std::time::Duration;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use reqwest::blocking::Client;
use reqwest::header::{HeaderMap, HeaderValue};
use reqwest::{Url, redirect};
use serde_json::Value;
use tubeflow_events::{Error, Explain, Result, Stop, Time};

use super::clock::Clock;
use super::quota::{Bucket, Ledger, PerBucket, next_reset};
use super::settings::Poller;
use crate::Event;
use crate::outlet::Outlet;

const ATTEMPTS: u32 = 5;
const LONGEST_REPLY: u64 = 16 << 20;
const KEY_HINT: &str = "put a key for the YouTube Data API v3 in YOUTUBE_API_KEY";

pub enum Failure {
    /// Nothing more can be done.
    Fatal(Error),
    Exhausted(Bucket),
    /// What was asked for does not exist, or is not for us.
    Missing(String),
    /// The service has answered only with errors that may pass.
    Unavailable(String),
    Unreachable(String),
    Stopped,
}

pub struct Api<'a> {
    poller: &'a Poller,
    client: Client,
    ledger: Ledger,
    limits: PerBucket<u32>,
    calls: Cell<PerBucket<u32>>,
    jitter: RefCell<ChaCha8Rng>,
    clock: &'a dyn Clock,
    pub outlet: &'a dyn Outlet,
    stop: &'a Stop,
}

impl<'a> Api<'a> {
    pub fn new(
        poller: &'a Poller,
        limits: PerBucket<u32>,
        clock: &'a dyn Clock,
        outlet: &'a dyn Outlet,
        stop: &'a Stop,
    ) -> Result<Self> {
        let bad_url =
            || Error::new("cannot understand --api-url").hint("give the part before /videos, with http:// or https://");
        let url = Url::parse(&poller.api_url).explain(bad_url)?;
        let host = url.host_str().filter(|_| url.scheme().starts_with("http")).ok_or_else(bad_url)?;
        let mut key =
            HeaderValue::from_str(&poller.key).explain(|| Error::new("the API key is malformed").hint(KEY_HINT))?;
        key.set_sensitive(true);
        let mut headers = HeaderMap::new();
        headers.insert("x-goog-api-key", key);
        let mut client = Client::builder()
            .default_headers(headers)
            .user_agent(concat!("tubeflow/", env!("CARGO_PKG_VERSION"), " (gzip)"))
            .timeout(poller.timeout)
            // A redirect would carry the key to another host.
            .redirect(redirect::Policy::none());
        if matches!(host, "localhost" | "127.0.0.1" | "[::1]") {
            client = client.no_proxy();
        }
        Ok(Self {
            poller,
            client: client.build().explain(|| Error::new("cannot set up HTTPS").hint("install ca-certificates"))?,
            ledger: Ledger::open(&poller.state_dir)?,
            limits,
            calls: Cell::default(),
            jitter: ChaCha8Rng::seed_from_u64(jiff::Timestamp::now().as_nanosecond() as u64).into(),
            clock,
            outlet,
            stop,
        })
    }

    pub fn now(&self) -> Time {
        self.clock.now()
    }

    pub fn spent(&self, bucket: Bucket) -> Result<u32> {
        self.spend(bucket, |spent| spent)
    }

    /// The calls that this poller has made, failed ones included.
    pub fn calls(&self) -> PerBucket<u32> {
        self.calls.get()
    }

    pub fn pause(&self, duration: Duration) {
        self.clock.sleep(duration, self.stop);
    }

    pub fn list(&self, resource: &str, parameters: &[(&str, String)]) -> Result<Value, Failure> {
        self.call(resource, parameters, if resource == "search" { Bucket::Search } else { Bucket::Units })
    }

    /// `ids` are between commas.
    pub fn batch_get_stats(&self, ids: String) -> Result<Value, Failure> {
        self.call("videos:batchGetStats", &[("part", "id,statistics".into()), ("id", ids)], Bucket::Stats)
    }

    /// Backs off with jitter while its errors may pass.
    fn call(&self, resource: &str, parameters: &[(&str, String)], bucket: Bucket) -> Result<Value, Failure> {
        let limit = self.limits[bucket as usize];
        let mut attempt = 1;
        loop {
            if self.stop.is_requested() {
                return Err(Failure::Stopped);
            }
            if self.spend(bucket, |spent| spent + u32::from(spent < limit)).map_err(Failure::Fatal)? >= limit {
                return Err(Failure::Exhausted(bucket));
            }
            let reply = self.send(resource, parameters, bucket);
            self.calls.update(|mut calls| {
                calls[bucket as usize] += 1;
                calls
            });
            self.outlet.report(Event::ApiCall { succeeded: matches!(reply, Ok(_) | Err(Failure::Missing(_))) });
            if matches!(reply, Err(Failure::Unreachable(_))) {
                // It never got to Google.
                self.spend(bucket, |spent| spent.saturating_sub(1)).map_err(Failure::Fatal)?;
            }
            match reply {
                Err(Failure::Unavailable(_) | Failure::Unreachable(_)) if attempt < ATTEMPTS => {
                    let seconds = f64::from(1 << attempt) * self.jitter.borrow_mut().random_range(0.25..0.5);
                    self.pause(Duration::from_secs_f64(seconds));
                    attempt += 1;
                }
                Err(Failure::Exhausted(_)) => {
                    self.spend(bucket, |spent| spent.max(limit)).map_err(Failure::Fatal)?;
                    return reply;
                }
                reply => return reply,
            }
        }
    }

    /// Returns what was spent before.
    fn spend(&self, bucket: Bucket, change: impl FnOnce(u32) -> u32) -> Result<u32> {
        let (before, spent) = self.ledger.update(bucket, self.now(), change)?;
        self.outlet.report(Event::Quota {
            bucket: bucket.name(),
            spent,
            limit: self.limits[bucket as usize],
            resets_at: next_reset(self.now()),
        });
        Ok(before)
    }

    fn send(&self, resource: &str, parameters: &[(&str, String)], bucket: Bucket) -> Result<Value, Failure> {
        let url = format!("{}/{resource}", self.poller.api_url.trim_end_matches('/'));
        let response = self.client.get(url).query(parameters).send().map_err(|error| self.no_answer(&error))?;
        let status = response.status();
        let mut body = Vec::new();
        response.take(LONGEST_REPLY).read_to_end(&mut body).map_err(|error| Failure::Unavailable(error.to_string()))?;
        // A proxy or an error message might repeat the key.
        let body = String::from_utf8_lossy(&body);
        let body = if status.is_success() { body } else { body.replace(&self.poller.key, "[key]").into() };
        match serde_json::from_str::<Value>(&body) {
            Ok(reply) if status.is_success() && reply.is_object() => Ok(reply),
            Ok(reply) if reply["error"].is_object() => Err(classify(status.as_u16(), &reply["error"], bucket)),
            _ if status.is_client_error() && bucket == Bucket::Stats => Err(Failure::Missing(format!("HTTP {status}"))),
            _ => Err(Failure::Unavailable(format!("HTTP {status}, and no reply of the API"))),
        }
    }

    fn no_answer(&self, error: &reqwest::Error) -> Failure {
        let causes = std::iter::successors(Some(error as &dyn std::error::Error), |error| error.source());
        let host = error.url().map(Url::origin).map(|origin| origin.ascii_serialization()).unwrap_or_default();
        let cause = format!("no answer from {host}: {}", causes.last().unwrap_or(error));
        if error.is_connect() { Failure::Unreachable(cause) } else { Failure::Unavailable(cause) }
    }
}

fn classify(status: u16, error: &Value, bucket: Bucket) -> Failure {
    let reasons = ["errors", "details"].into_iter().filter_map(|list| error[list].as_array()).flatten();
    let reasons: Vec<_> = reasons.filter_map(|entry| entry["reason"].as_str()).collect();
    let has = |wanted: &[&str]| reasons.iter().any(|reason| wanted.iter().any(|wanted| reason.starts_with(wanted)));
    let message = error["message"].as_str().unwrap_or_default();
    let cause = format!("HTTP {status} {}: {}", reasons.join(", "), &message[..message.floor_char_boundary(300)]);
    let names_daily_limit = error.to_string().to_lowercase().replace([' ', '_', '-'], "").contains("perday");
    let bad_key = [
        "keyInvalid",
        "keyExpired",
        "API_KEY_",
        "CONSUMER_",
        "accessNotConfigured",
        "SERVICE_DISABLED",
        "ipRefererBlocked",
    ];
    // `badRequest` alone is any wrong parameter. Only its message tells if that is the key.
    let names_key = status == 400 && message.to_lowercase().contains("api key");
    match status {
        403 if has(&["quotaExceeded", "dailyLimitExceeded"]) => Failure::Exhausted(bucket),
        429 if names_daily_limit => Failure::Exhausted(bucket),
        // A key may be barred from this one method. If the key itself is bad, the call that stands in will tell.
        400..=405 | 501 if bucket == Bucket::Stats && !has(&["rateLimit", "userRateLimit"]) => Failure::Missing(cause),
        400..=403 if status == 401 || names_key || has(&bad_key) => {
            Failure::Fatal(Error::new("YouTube refuses the API key").because(cause).hint(KEY_HINT))
        }
        403 if has(&["channel", "playlist"]) => Failure::Missing(cause),
        400 | 404 => Failure::Missing(cause),
        _ => Failure::Unavailable(cause),
    }
}

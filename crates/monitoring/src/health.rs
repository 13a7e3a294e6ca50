//! What the process is waiting for, if anything. The log, the metrics and `/healthz` all tell it.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use crate::metrics::METRICS;

static REASONS: Mutex<BTreeMap<&str, String>> = Mutex::new(BTreeMap::new());

/// `service` is `database` or `kafka`.
pub fn waiting(service: &'static str, reason: Option<&str>) {
    let mut reasons = REASONS.lock().unwrap_or_else(PoisonError::into_inner);
    METRICS.waiting.with_label_values(&[service]).set(reason.is_some().into());
    match reason {
        Some(reason) if reasons.insert(service, reason.to_owned()).is_none() => {
            tracing::warn!("waiting for {reason}")
        }
        None if reasons.remove(service).is_some() => tracing::info!("{service} is back; carrying on"),
        _ => {}
    }
}

pub fn troubles() -> Vec<String> {
    REASONS
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .values()
        .map(|reason| format!("waiting for {reason}"))
        .collect()
}

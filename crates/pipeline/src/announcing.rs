//! Decides when changes of trend and alerts are logged. During a backlog the lists are not complete, and would raise false alerts.

use std::time::{Duration, Instant};

/// Trends are announced when live input pauses for so long, or has gone on for so long without a backlog.
pub const QUIET: Duration = Duration::from_millis(300);
const LONGEST_UNANNOUNCED: Duration = Duration::from_secs(10);

pub struct Announcing {
    has_news: bool,
    /// Since when news could have been announced. `None` during a backlog, and before any input.
    waiting_since: Option<Instant>,
}

impl Announcing {
    /// An earlier run may have ended with trends unannounced.
    pub fn new() -> Self {
        Self { has_news: true, waiting_since: None }
    }

    pub fn note_input(&mut self, has_backlog: bool) {
        if has_backlog {
            self.waiting_since = None;
        } else if !self.is_ready() {
            self.waiting_since = Some(Instant::now());
        }
    }

    pub fn note_change(&mut self, table: &str) {
        self.has_news |= matches!(table, "trending" | "region_clocks" | "topics" | "day_sums" | "growth");
    }

    pub fn note_announced(&mut self) {
        (self.has_news, self.waiting_since) = (false, Some(Instant::now()));
    }

    pub fn has_news(&self) -> bool {
        self.has_news
    }

    /// Whether a pause of the input calls for an announcement.
    pub fn is_ready(&self) -> bool {
        self.has_news && self.waiting_since.is_some()
    }

    pub fn is_overdue(&self) -> bool {
        self.waiting_since.is_some_and(|since| since.elapsed() > LONGEST_UNANNOUNCED)
    }
}

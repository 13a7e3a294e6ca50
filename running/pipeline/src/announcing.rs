//! Decides when changes of trend and alerts are logged. During a backlog the lists are not complete, and would raise false alerts.

use std::time::{Duration, Instant};

/// Trends are announced when live input pauses for so long, or has gone on for so long without a backlog.
pub const QUIET: Duration = Duration::from_millis(300);
const LONGEST_UNANNOUNCED: Duration = Duration::from_secs(10);

#[derive(Default)]
pub struct Announcing {
    /// Since when news could have been announced. `None` during a backlog, and before any input.
    waiting_since: Option<Instant>,
}

impl Announcing {
    /// `has_news` tells whether anything from before this input is unannounced.
    pub fn note_input(&mut self, has_backlog: bool, has_news: bool) {
        if has_backlog {
            self.waiting_since = None;
        } else if !has_news || !self.is_allowed() {
            self.waiting_since = Some(Instant::now());
        }
    }

    pub fn note_announced(&mut self) {
        self.waiting_since = Some(Instant::now());
    }

    /// Whether a pause of the input calls for announcing the news, if there is any.
    pub fn is_allowed(&self) -> bool {
        self.waiting_since.is_some()
    }

    pub fn is_overdue(&self) -> bool {
        self.waiting_since.is_some_and(|since| since.elapsed() > LONGEST_UNANNOUNCED)
    }
}

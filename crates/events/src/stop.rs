use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

/// Asks the threads that read input to end. What they have handed on is still committed.
#[derive(Clone, Default)]
pub struct Stop(Arc<(Mutex<bool>, Condvar)>);

impl Stop {
    pub fn request(&self) {
        *self.0.0.lock().unwrap_or_else(PoisonError::into_inner) = true;
        self.0.1.notify_all();
    }

    pub fn is_requested(&self) -> bool {
        *self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Sleeps for `duration`, or until a stop is requested.
    pub fn sleep(&self, duration: Duration) {
        let requested = self.0.0.lock().unwrap_or_else(PoisonError::into_inner);
        drop(self.0.1.wait_timeout_while(requested, duration, |requested| !*requested));
    }
}

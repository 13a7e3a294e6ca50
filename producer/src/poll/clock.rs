use std::time::Duration;

use tubeflow_events::{Stop, Time};

/// The poller's time, so that a test can live through a day in a moment.
pub trait Clock {
    fn now(&self) -> Time;

    fn sleep(&self, duration: Duration, stop: &Stop);

    fn sleep_until(&self, time: Time, stop: &Stop) {
        self.sleep(Duration::from_secs(time.seconds_since(self.now()).max(0) as u64), stop);
    }
}

pub struct WallClock;

impl Clock for WallClock {
    fn now(&self) -> Time {
        Time::now()
    }

    fn sleep(&self, duration: Duration, stop: &Stop) {
        stop.sleep(duration);
    }
}

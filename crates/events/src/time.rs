use std::fmt;
use std::str::FromStr;

use jiff::civil::Date;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

/// Event time: whole seconds since 1970, UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Time(pub i64);

impl Time {
    pub const HOUR: i64 = 3600;
    pub const DAY: i64 = 24 * Self::HOUR;

    pub fn now() -> Self {
        Self(Timestamp::now().as_second())
    }

    pub fn midnight(date: Date) -> Self {
        Self(date.duration_since(Date::constant(1970, 1, 1)).as_secs())
    }

    pub fn plus(self, seconds: i64) -> Self {
        Self(self.0.saturating_add(seconds))
    }

    pub fn seconds_since(self, earlier: Self) -> i64 {
        self.0 - earlier.0
    }

    /// A date without a time of day is read as this.
    pub fn is_midnight(self) -> bool {
        self == self.day().start()
    }

    pub fn day(self) -> Day {
        Day(self.0.div_euclid(Self::DAY) as i32)
    }
}

impl FromStr for Time {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.parse::<Timestamp>() {
            Ok(time) if time >= Timestamp::UNIX_EPOCH => Ok(Self(time.as_second())),
            _ => Err("expected an RFC 3339 time since 1970, such as 2024-06-03T00:00:00Z".to_owned()),
        }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.0.clamp(Timestamp::MIN.as_second(), Timestamp::MAX.as_second());
        Timestamp::from_second(seconds).map_err(|_| fmt::Error)?.fmt(f)
    }
}

/// A UTC day, counted from 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Day(pub i32);

impl Day {
    pub fn start(self) -> Time {
        Time(i64::from(self.0) * Time::DAY)
    }

    #[doc(hidden)]
    pub fn first_of_month(self) -> Self {
        let date = Date::constant(1970, 1, 1).saturating_add(SignedDuration::from_secs(self.start().0));
        Time::midnight(date.first_of_month()).day()
    }
}

/// The number of a commit. It is the dataflow's time, and has nothing to do with event time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Epoch(pub u64);

impl Epoch {
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

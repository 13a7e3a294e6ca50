//! The day's spend. It is written down before each call, since failed calls count too.

use std::fs::File;
use std::path::{Path, PathBuf};

use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};
use serde::{Deserialize, Serialize};
use tubeflow_events::{Explain, Result, Time};

use super::files::{read_json, unwritable, write_json};

/// Quotas reset at midnight in this zone.
const PACIFIC: &str = "PST8PDT,M3.2.0,M11.1.0";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bucket {
    /// Every list call but a search costs one unit.
    Units,
    Search,
    /// The calls of `videos:batchGetStats`.
    Stats,
}

/// A number for each bucket, in the order of `Bucket::ALL`.
pub type PerBucket<T> = [T; Bucket::ALL.len()];

impl Bucket {
    pub const ALL: [Self; 3] = [Self::Units, Self::Search, Self::Stats];

    pub fn name(self) -> &'static str {
        ["units", "search", "stats"][self as usize]
    }
}

#[derive(Clone, Copy)]
pub struct Limits {
    pub units: u32,
    pub searches: u32,
}

pub fn next_reset(now: Time) -> Time {
    let midnight = || -> Result<ZonedDateTime, jiff::Error> {
        Timestamp::from_second(now.0)?.to_zoned_datetime(TimeZone::posix(PACIFIC)?).tomorrow()?.start_of_day()
    };
    Time(midnight().expect("the clock is within the calendar").timestamp().as_second())
}

#[derive(Default, Serialize, Deserialize)]
struct Spend {
    until: i64,
    units: u32,
    search: u32,
    #[serde(default)]
    stats: u32,
}

/// Pollers that share a folder share the ledger.
pub struct Ledger {
    path: PathBuf,
    lock: File,
}

impl Ledger {
    pub fn open(dir: &Path) -> Result<Self> {
        let lock = std::fs::create_dir_all(dir).and_then(|()| File::create(dir.join("quota.lock")));
        Ok(Self { path: dir.join("quota.json"), lock: lock.explain(|| unwritable(dir))? })
    }

    /// Replaces what was spent today with what `change` makes of it, and returns the old and the new.
    pub fn update(&self, bucket: Bucket, now: Time, change: impl FnOnce(u32) -> u32) -> Result<(u32, u32)> {
        self.lock.lock().explain(|| unwritable(&self.path))?;
        let updated = read_json::<Spend>(&self.path).and_then(|stored| {
            let mut spend =
                if now.0 < stored.until { stored } else { Spend { until: next_reset(now).0, ..Spend::default() } };
            let spent = match bucket {
                Bucket::Units => &mut spend.units,
                Bucket::Search => &mut spend.search,
                Bucket::Stats => &mut spend.stats,
            };
            let (old, new) = (*spent, change(*spent));
            *spent = new;
            if new != old {
                write_json(&self.path, &spend)?;
            }
            Ok((old, new))
        });
        self.lock.unlock().explain(|| unwritable(&self.path)).and(updated)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotas_reset_at_pacific_midnight_in_summer_and_winter() {
        let reset = |now: &str| next_reset(now.parse().unwrap()).to_string();
        assert_eq!(reset("2025-07-01T06:59:59Z"), "2025-07-01T07:00:00Z");
        assert_eq!(reset("2025-07-01T07:00:00Z"), "2025-07-02T07:00:00Z");
        assert_eq!(reset("2025-11-02T07:30:00Z"), "2025-11-03T08:00:00Z");
    }
}

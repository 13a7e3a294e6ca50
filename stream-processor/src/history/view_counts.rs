//! One video's views over time. YouTube counts them worldwide, so the readings of all regions give one series.
//!
//! The *count* at a time is the greatest of the readings then. A count of 0 after any higher one is a *glitch*, which
//! no speed and no milestone uses.

use serde::{Deserialize, Serialize};
use tubeflow_events::Time;
use tubeflow_events::internal::ViewCount;

use super::readings::END_OF_TIME;
use super::steps::Changing;
use crate::Diff;
use crate::operators::sorted_list::SortedList;

/// A speed is measured over at least this many seconds.
const SHORTEST_STEP: i64 = Time::HOUR;

#[derive(Default, Serialize, Deserialize)]
pub struct ViewCounts(SortedList<((), Time, ViewCount)>);

impl ViewCounts {
    pub fn update(&mut self, at: Time, count: ViewCount, diff: Diff) {
        self.0.update(((), at, count), diff);
    }

    pub fn pack_blocks(&mut self) {
        self.0.pack::<Changing>();
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The counts up to this time, the latest first, without the glitches.
    pub fn back_from(&self, until: Time) -> impl Iterator<Item = (Time, ViewCount)> {
        let last_until = |until| self.0.before(move |entry| entry.1 <= until).next().map(|&(_, at, count)| (at, count));
        let all = std::iter::successors(last_until(until), move |(at, _)| last_until(at.plus(-1)));
        all.filter(|&count| !self.is_glitch(count))
    }

    /// The counts from this time on, without the glitches.
    pub fn on_from(&self, start: Time) -> impl Iterator<Item = (Time, ViewCount)> {
        let first_from = |start| {
            let &((_, at, _), _) = self.0.after(|entry| entry.1 < start).next()?;
            self.0.before(|entry| entry.1 <= at).next().map(|&(_, at, count)| (at, count))
        };
        let all = std::iter::successors(first_from(start), move |(at, _)| first_from(at.plus(1)));
        all.filter(|&count| !self.is_glitch(count))
    }

    /// The views an hour at the time of a reading, and whether they are measured or the average since publication.
    pub fn speed(&self, at: Time, published_at: Option<Time>) -> Option<(f64, bool)> {
        let (_, count) = self.back_from(at).next().filter(|&(time, _)| time == at)?;
        let base = self.back_from(at.plus(-SHORTEST_STEP)).next();
        let (gain, seconds) = match base {
            Some((then, earlier)) => (count.gain_since(earlier)?, at.seconds_since(then)),
            None => (count.views, at.seconds_since(published_at?).max(Time::DAY)),
        };
        Some((gain as f64 * Time::HOUR as f64 / seconds as f64, base.is_some()))
    }

    /// A reading that comes or goes at `at` changes no speed after this time. Those are measured from the next count
    /// above 0, or from a later one.
    pub fn last_speed_affected_by(&self, at: Time) -> Time {
        let next = self.0.after(|entry| entry.1 <= at).find(|((_, _, count), _)| count.views > 0);
        next.map_or(END_OF_TIME, |((_, time, _), _)| time.plus(SHORTEST_STEP - 1))
    }

    fn is_glitch(&self, (at, count): (Time, ViewCount)) -> bool {
        count.views == 0 && self.0.before(|entry| entry.1 < at).any(|(_, _, earlier)| earlier.views > 0)
    }
}

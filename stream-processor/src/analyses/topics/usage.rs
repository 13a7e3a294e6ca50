//! Counts the channels that use each term on a day, and on the days before it.
//!
//! The counts travel as differences. A term's days are cut into periods, and a change reads only its own period. The last
//! days of a period are entered in the next one too, whose first days look back on them.

use std::sync::Arc;

use differential_dataflow::difference::Semigroup;
use serde::{Deserialize, Serialize};
use tubeflow_events::Day;

use super::{Area, HISTORY_DAYS, LEAST_CHANNELS, Term, Upload};
use crate::operators::erased::Packed;
use crate::operators::split::Split;
use crate::operators::totals;
use crate::{Collection, Diff};

/// Longer periods enter fewer days twice, and make a change read more.
const PERIOD_DAYS: i32 = 4 * HISTORY_DAYS;
/// A level that a term has held on each of this many days is its new normal.
const SETTLING_DAYS: i32 = 3;
const EVERYDAY_DAYS: usize = 4;

/// The number of channels in each area. A channel may count in several regions, but most count in one and in all.
type Channels = Split<Area, Diff, 2>;
type Days = Split<Day, Channels>;

/// A term on one day.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Usage {
    pub term: Term,
    /// Only in the areas in which enough channels have used it.
    today: Channels,
    /// Added up over the days of the history.
    before: Channels,
    /// What `before` would be in all, if each of those days had been an ordinary one.
    usual: Diff,
    /// It was used on several days of the history.
    pub is_everyday: bool,
}

impl Usage {
    /// The areas in which enough channels have used it, and how many did.
    pub fn today(&self) -> &[(Area, Diff)] {
        self.today.parts()
    }

    /// The area's count over the history, as if each day had been an ordinary one.
    pub fn usual(&self, area: Area) -> f64 {
        (in_area(&self.before, area) * self.usual) as f64 / in_area(&self.before, None).max(1) as f64
    }
}

fn in_area(channels: &Channels, area: Area) -> Diff {
    channels.get(area).copied().unwrap_or(0)
}

/// Takes each channel's uploads of each day, and gives the terms that enough channels use.
pub fn by_day(channel_days: Collection<'_, (Day, Vec<Arc<Upload>>)>) -> Collection<'_, (Day, Packed<Usage>)> {
    let terms = totals::by_key(channel_days, |(day, uploads)| {
        let [first, last] = [day.0, day.0 + HISTORY_DAYS].map(period);
        of_one_channel(&uploads).into_iter().flat_map(move |(term, channels)| {
            (first..=last).map(move |period| ((term.clone(), period), Days::one(day, channels.clone())))
        })
    });
    terms.flat_map(|((term, period), days)| in_period(&term, period, days.parts())).consolidate_stream()
}

fn in_period(term: &Term, own_period: i32, days: &[(Day, Channels)]) -> Vec<(Day, Packed<Usage>)> {
    let mut usages = Vec::new();
    for (place, &(day, ref today)) in days.iter().enumerate() {
        if period(day.0) == own_period && in_area(today, None) >= LEAST_CHANNELS {
            let history = &days[days.partition_point(|(earlier, _)| earlier.0 < day.0 - HISTORY_DAYS)..place];
            let mut before = Channels::of_sorted([]);
            history.iter().for_each(|(_, channels)| before.plus_equals(channels));
            let today = Split::of_sorted(today.parts().iter().copied().filter(|&(_, used)| used >= LEAST_CHANNELS));
            let (usual, is_everyday) = (usual(history, day), history.len() >= EVERYDAY_DAYS);
            usages.push((day, Packed::new(&Usage { term: term.clone(), today, before, usual, is_everyday })));
        }
    }
    usages
}

fn period(day: i32) -> i32 {
    day.div_euclid(PERIOD_DAYS)
}

/// A channel counts once for a term, however many of its videos have it.
fn of_one_channel(uploads: &[Arc<Upload>]) -> Vec<(Term, Channels)> {
    let mut uses = Vec::new();
    for upload in uploads {
        for (term, _) in upload.terms.iter() {
            uses.extend(upload.areas().map(|area| (term, area)));
        }
    }
    uses.sort_unstable();
    uses.dedup();
    let channels = |uses: &[(&str, Area)]| Split::of_sorted(uses.iter().map(|&(_, area)| (area, 1)));
    uses.chunk_by(|a, b| a.0 == b.0).map(|uses| (uses[0].0.into(), channels(uses))).collect()
}

/// A game's trailer must not hide its launch two weeks later. So the busiest third of the days on which the term was used
/// count only as much as the next one. But a level that has held for the last few days counts for all of them.
fn usual(history: &[(Day, Channels)], day: Day) -> Diff {
    let mut counts: Vec<_> = history.iter().map(|(_, channels)| in_area(channels, None)).collect();
    let recent = history.partition_point(|(earlier, _)| earlier.0 < day.0 - SETTLING_DAYS);
    let held = counts[recent..].iter().copied().min().filter(|_| counts.len() - recent == SETTLING_DAYS as usize);
    counts.sort_unstable_by(|a, b| b.cmp(a));
    let capped: Diff = counts.iter().map(|&count| count.min(counts[counts.len() / 3])).sum();
    capped.max(held.unwrap_or(0) * counts.len() as Diff)
}

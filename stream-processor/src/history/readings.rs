//! One video's readings, in the orders in which they are looked up.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use ordered_float::OrderedFloat;
use serde::{Deserialize, Serialize};
use tubeflow_events::internal::{Reading, ViewCount};
use tubeflow_events::{Count, Counts, Day, Region, SourceId, Time};

use super::records::{ChartRun, Regions, Sighting, Speed, Video};
use super::steps::Changing;
use super::view_counts::ViewCounts;
use crate::Diff;
use crate::operators::sorted_list::SortedList;

pub const END_OF_TIME: Time = Time(i64::MAX);

#[derive(Default, Serialize, Deserialize)]
pub struct Readings {
    /// Of several at one region and time, the one that sorts last wins.
    by_region: SortedList<(Region, Time, Counts)>,
    pub worldwide: ViewCounts,
    /// Each source's readings, with their time and their views.
    by_source: SortedList<(SourceId, Time, Count)>,
    /// These three have only the readings that were on a chart.
    chart_times: SortedList<Time>,
    chart_days: SortedList<Day>,
    chart_regions: SortedList<(Region, Day)>,
}

impl Readings {
    pub fn update(&mut self, at: Time, source: SourceId, reading: Reading, diff: Diff) {
        let Reading { region, counts, on_chart, rounded_to } = reading;
        self.worldwide.update(at, ViewCount::new(counts.views.get(), rounded_to), diff);
        self.by_region.update((region, at, counts), diff);
        self.by_source.update((source, at, counts.views), diff);
        if on_chart {
            self.chart_times.update(at, diff);
            self.chart_days.update(at.day(), diff);
            self.chart_regions.update((region, at.day()), diff);
        }
    }

    pub fn pack_blocks(&mut self) {
        self.by_region.pack::<Changing>();
        self.by_source.pack::<Changing>();
        self.worldwide.pack_blocks();
    }

    pub fn distinct(&self) -> usize {
        self.by_region.distinct()
    }

    pub fn is_empty(&self) -> bool {
        self.by_region.is_empty() && self.by_source.is_empty() && self.worldwide.is_empty()
    }

    /// The days on which the region has a reading between these times, in order.
    pub fn days(&self, region: Region, times: RangeInclusive<Time>) -> impl Iterator<Item = Day> {
        let (start, end) = times.into_inner();
        let first_from = move |start: Time| {
            let (next, _) = self.by_region.after(|entry| (entry.0, entry.1) < (region, start)).next()?;
            (next.0 == region && next.1 <= end).then(|| next.1.day())
        };
        std::iter::successors(first_from(start), move |day| first_from(day.start().plus(Time::DAY)))
    }

    /// In order, and with repeats.
    pub fn sources(&self) -> impl Iterator<Item = SourceId> {
        self.by_source.iter().map(|&(source, ..)| source)
    }

    /// The region's latest reading that is not later than `until`.
    pub fn last_until(&self, region: Region, until: Time) -> Option<(Time, Counts)> {
        let last = self.by_region.before(|entry| (entry.0, entry.1) <= (region, until)).next();
        last.filter(|entry| entry.0 == region).map(|&(_, at, counts)| (at, counts))
    }

    pub fn winner(&self, region: Region, at: Time) -> Option<Counts> {
        self.last_until(region, at).filter(|&(found, _)| found == at).map(|(_, counts)| counts)
    }

    /// Whether the readings at this time are dated only by their day, and so may have been taken up to a day later.
    ///
    /// Many files spell a day as its midnight. So a reading at midnight is taken for one, unless its source has read the
    /// video again less than a day before or after.
    pub fn is_dated_by_day(&self, at: Time) -> bool {
        let shows_clock = |(first, second): (&(SourceId, Time, Count), &(SourceId, Time, Count))| {
            first.0 == second.0
                && (first.1 == at || second.1 == at)
                && (1..Time::DAY).contains(&second.1.seconds_since(first.1))
        };
        at.is_midnight() && !self.by_source.iter().zip(self.by_source.iter().skip(1)).any(shows_clock)
    }

    /// The greatest of the regions' latest readings.
    pub fn current(&self) -> Option<(Time, Counts)> {
        self.latest().map(|&(_, at, counts)| (at, counts)).max()
    }

    /// In order.
    pub fn regions(&self) -> Regions {
        let mut regions: Regions = self.latest().map(|&(region, ..)| region).collect();
        regions.reverse();
        regions
    }

    /// Each region's latest reading, from the last region to the first.
    fn latest(&self) -> impl Iterator<Item = &(Region, Time, Counts)> {
        let region_before = |later: &&(Region, Time, Counts)| self.by_region.before(|entry| entry.0 < later.0).next();
        std::iter::successors(self.by_region.iter().next_back(), region_before)
    }

    /// The time of a source's first reading, and the time and the views of its last.
    pub fn span_in(&self, source: SourceId) -> Option<(Time, Time, Count)> {
        let &(_, last, views) =
            self.by_source.before(|entry| entry.0 <= source).next().filter(|entry| entry.0 == source)?;
        let &((_, first, _), _) = self.by_source.after(|entry| entry.0 < source).next()?;
        Some((first, last, views))
    }

    pub fn chart_run(&self) -> Option<ChartRun> {
        let first = *self.chart_times.iter().next()?;
        let in_next_region =
            |&(region, _): &(Region, Day)| Some(self.chart_regions.after(|entry| entry.0 <= region).next()?.0);
        let arrivals = std::iter::successors(self.chart_regions.iter().next().copied(), in_next_region).collect();
        Some(ChartRun { first, days: self.chart_days.distinct() as u32, arrivals })
    }

    /// The region's latest reading that is not later than `until`, with the video's speed then.
    pub fn sighting(&self, video: &Video, region: Region, until: Time) -> Option<Sighting> {
        let (at, _) = self.last_until(region, until)?;
        let speed = self.worldwide.speed(at, video.profile.published_at).filter(|&(speed, _)| speed > 0.0);
        let speed = speed.map(|(views_per_hour, is_measured)| Speed {
            views_per_hour: Reverse(OrderedFloat(views_per_hour)),
            video: video.id,
            is_measured,
        });
        Some(Sighting { region, at, category: video.category, speed })
    }
}

//! One video's readings, in the orders in which they are looked up.

use std::cmp::Reverse;

use ordered_float::OrderedFloat;
use serde::{Deserialize, Serialize};
use tubeflow_events::internal::Reading;
use tubeflow_events::{Count, Counts, Day, Region, SourceId, Time};

use super::records::{ChartRun, Regions, Sighting, Speed, Video};
use super::steps::Changing;
use crate::Diff;
use crate::operators::sorted_list::SortedList;

pub const END_OF_TIME: Time = Time(i64::MAX);

#[derive(Default, Serialize, Deserialize)]
pub struct Readings {
    /// Of several at one region and time, the one that sorts last wins.
    by_region: SortedList<(Region, Time, Counts)>,
    /// Each source's readings, with their time and their views.
    by_source: SortedList<(SourceId, Time, Count)>,
    /// These three have only the readings that were on a chart.
    chart_times: SortedList<Time>,
    chart_days: SortedList<Day>,
    chart_regions: SortedList<Region>,
}

impl Readings {
    pub fn update(&mut self, at: Time, source: SourceId, Reading { region, counts, on_chart }: Reading, diff: Diff) {
        self.by_region.update((region, at, counts), diff);
        self.by_source.update((source, at, counts.views), diff);
        if on_chart {
            self.chart_times.update(at, diff);
            self.chart_days.update(at.day(), diff);
            self.chart_regions.update(region, diff);
        }
    }

    pub fn pack_blocks(&mut self) {
        self.by_region.pack::<Changing>();
        self.by_source.pack::<Changing>();
    }

    pub fn distinct(&self) -> usize {
        self.by_region.distinct()
    }

    pub fn is_empty(&self) -> bool {
        self.by_region.is_empty() && self.by_source.is_empty()
    }

    /// The days on which the region has a reading, in order.
    pub fn days(&self, region: Region) -> impl Iterator<Item = Day> {
        std::iter::successors(self.next_day(region, Day(i32::MIN)), move |&day| self.next_day(region, day))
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

    /// The time and the greatest views of the last readings until `time` in any of these regions, and of the first from then.
    pub fn around(&self, regions: &[Region], time: Time) -> Option<[(Time, i64); 2]> {
        let last_until = |time| regions.iter().filter_map(|&region| self.last_until(region, time)).max();
        let first_from = |&region: &Region| {
            let (next, _) = self.by_region.after(|entry| (entry.0, entry.1) < (region, time)).next()?;
            (next.0 == region).then_some(next.1)
        };
        let readings = [last_until(time)?, last_until(regions.iter().filter_map(first_from).min()?)?];
        Some(readings.map(|(at, counts)| (at, counts.views.get())))
    }

    /// The first day after `day` with a reading in the region.
    pub fn next_day(&self, region: Region, day: Day) -> Option<Day> {
        let (next, _) = self.by_region.after(|entry| (entry.0, entry.1.day()) <= (region, day)).next()?;
        (next.0 == region).then(|| next.1.day())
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
        let regions: Vec<_> = self.chart_regions.iter().map(Region::as_str).collect();
        Some(ChartRun { first, days: self.chart_days.distinct() as u32, regions: regions.join(" ").into() })
    }

    /// The region's latest reading that is not later than `until`, with its speed.
    pub fn sighting(&self, video: &Video, region: Region, until: Time) -> Option<Sighting> {
        let (at, counts) = self.last_until(region, until)?;
        let base = self.last_until(region, at.plus(-Time::HOUR));
        let views = counts.views.get();
        let gain_and_seconds = match base {
            Some((then, earlier)) => Some((views - earlier.views.get(), at.seconds_since(then))),
            None => video.profile.published_at.map(|published| (views, at.seconds_since(published).max(Time::DAY))),
        };
        let speed = gain_and_seconds.filter(|&(gain, _)| gain > 0).map(|(gain, seconds)| Speed {
            views_per_hour: Reverse(OrderedFloat(gain as f64 * Time::HOUR as f64 / seconds as f64)),
            video: video.id,
            is_measured: base.is_some(),
        });
        Some(Sighting { region, at, category: video.category, speed })
    }
}

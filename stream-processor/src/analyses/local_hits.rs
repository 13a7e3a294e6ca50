//! What is high on one region's chart and on few others. Views are worldwide, so only the charts can tell.

use std::collections::{BTreeMap, BTreeSet};

use tubeflow_events::internal::ChartPosition;
use tubeflow_events::{Category, Day, Rank, Region, VideoId};

use crate::operators::erased;
use crate::operators::top_k::Ranking;
use crate::{Collection, Diff};

const LIST_LENGTH: u32 = 10;
/// A local hit is on the chart of at most one in this many of the day's regions, rounded up.
const ONE_IN: usize = 10;

/// The video, its best place on the region's chart, and the number of regions in which it charted.
type Row = (VideoId, i64, u32);

/// For each day, region and kind of chart. A change reads that day's charts, whose length YouTube limits.
pub fn by_day(positions: Collection<'_, ChartPosition>) -> Ranking<'_, (Day, Region, Category), Row> {
    let places = positions.map(|place| ((place.at.day(), place.category), (place.region, place.rank, place.video)));
    let hits =
        erased::reduce(places, |_, places, hits| hits.extend(of_one_day(places).into_iter().map(|hit| (hit, 1))));
    hits.map(|((day, category), ((region, rank), row))| (((day, region, category), rank), row))
}

/// Takes the places in order.
fn of_one_day(places: &[(&(Region, Rank, VideoId), Diff)]) -> Vec<((Region, u32), Row)> {
    let mut regions: BTreeMap<VideoId, u32> = BTreeMap::new();
    let mut charts = Vec::new();
    for chart in places.chunk_by(|a, b| a.0.0 == b.0.0) {
        let mut seen = BTreeSet::new();
        let best_places: Vec<_> = chart.iter().map(|(place, _)| **place).filter(|place| seen.insert(place.2)).collect();
        seen.into_iter().for_each(|video| *regions.entry(video).or_default() += 1);
        charts.push(best_places);
    }
    // With a single region there is nothing to compare.
    let most_regions = if charts.len() > 1 { charts.len().div_ceil(ONE_IN) as u32 } else { 0 };
    let hits = charts
        .into_iter()
        .flat_map(|chart| chart.into_iter().filter(|(.., video)| regions[video] <= most_regions).zip(1..=LIST_LENGTH));
    hits.map(|((region, place, video), rank)| ((region, rank), (video, place.get().into(), regions[&video]))).collect()
}

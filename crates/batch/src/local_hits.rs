use tubeflow_events::internal::{ChartPosition, Fact, of_kind};

use crate::Tables;
use crate::rankings::ranked;
use crate::state::{counted, grouped};

pub fn add(tables: &mut Tables, facts: &[Fact]) {
    let positions = of_kind::<ChartPosition>(facts);
    let places =
        grouped(positions.map(|place| (((place.at.day(), place.category), place.region, place.video), place.rank)));
    let spread = counted(places.keys().map(|&(chart, _, video)| (chart, video)));
    let regions = counted(counted(places.keys().map(|&(chart, region, _)| (chart, region))).keys().map(|key| key.0));
    let hits = places.iter().filter_map(|(&(chart, region, video), ranks)| {
        let (spread, regions, best) = (spread[&(chart, video)], regions[&chart], ranks.iter().min()?.get());
        let is_local = regions > 1 && 10 * (spread - 1) < regions;
        is_local.then_some(((chart.0, region, chart.1), ((best, video), (video, i64::from(best), spread))))
    });
    tables.insert("local_hits", ranked(hits, 10));
}

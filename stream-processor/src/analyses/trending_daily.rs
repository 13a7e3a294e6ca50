use tubeflow_events::{Category, Day, Region};

use crate::history::{Sighting, Speed};
use crate::{Collection, Diff, regroup};

const TOP: usize = 10;

type List = (Day, Region, Category);
type Row = ((List, u32), Speed);

/// The fastest videos of each day. A day of one region is a small group, so it needs no stages.
pub fn rankings(daily: Collection<'_, Sighting>) -> Collection<'_, Row> {
    let entries =
        daily.flat_map(|sighting| Some(((sighting.at.day(), sighting.region, sighting.category), sighting.speed?)));
    let by_category = regroup::by_key(entries, ranked).changes;
    let overall = by_category.clone().map(|(((day, region, _), _), speed)| ((day, region, Category::ALL), speed));
    regroup::by_key(overall, ranked).changes.concat(by_category)
}

fn ranked(list: &List, speeds: &[(Speed, Diff)], rows: &mut Vec<Row>) {
    rows.extend(speeds.iter().take(TOP).zip(1..).map(|(&(speed, _), rank)| ((*list, rank), speed)));
}

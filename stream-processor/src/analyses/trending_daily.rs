use tubeflow_events::{Category, Day, Region};

use crate::history::{Sighting, Speed};
use crate::{Collection, top_k};

const TOP: usize = 10;

type Row = ((((Day, Region), Category), u32), Speed);

/// The fastest videos of each day. A day of one region is a small group, so it needs no stages.
pub fn rankings(daily: Collection<'_, Sighting>) -> Collection<'_, Row> {
    let entries =
        daily.flat_map(|sighting| Some((((sighting.at.day(), sighting.region), sighting.category), sighting.speed?)));
    let by_category = top_k::numbered(entries, TOP);
    let overall = by_category.clone().map(|(((place, _), _), speed)| ((place, Category::ALL), speed));
    top_k::numbered(overall, TOP).concat(by_category)
}

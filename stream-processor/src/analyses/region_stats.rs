use tubeflow_events::Region;

use crate::history::RegionTally;
use crate::{Collection, sums};

/// Videos, readings and their views; then the readings whose engagement is known, and that engagement.
type Sums = ((i128, i128, i128), (i128, i128));

/// The sums of each region, from which the view takes averages.
pub fn sums(tallies: Collection<'_, RegionTally>) -> Collection<'_, (Region, Sums)> {
    sums::by_key(tallies, |tally, copies| {
        let readings = (copies, tally.readings * copies, tally.views * copies);
        Some((tally.region, (readings, (tally.readings_with_engagement * copies, tally.engagement * copies))))
    })
}

use crate::Collection;
use crate::history::RegionTally;
use crate::sums::{self, Sums};

/// The sums of each region, from which the view takes averages.
pub fn sums(tallies: Collection<'_, RegionTally>) -> Sums<'_> {
    sums::by_key(tallies, |tally| {
        [(tally.region, [1, tally.readings, tally.views, tally.readings_with_engagement, tally.engagement])]
    })
}

use tubeflow_events::{Counts, Region, Time, VideoId};

use crate::Collection;
use crate::history::Sighting;
use crate::operators::sums::{self, Sums, known};

/// Each region's videos and readings, and the readings' views and known engagement. The view takes averages of these.
pub fn sums<'scope>(
    readings: Collection<'scope, (VideoId, Region, Time, Counts)>,
    latest: Collection<'scope, Sighting>,
) -> Sums<'scope, Region, 5> {
    let of_videos = latest.map(|sighting| (sighting.region, [1, 0, 0, 0, 0]));
    let of_readings = readings.map(|(_, region, _, counts)| {
        let [engaged, engagement] = known(counts.fixed_engagement());
        (region, [0, 1, counts.views.get().into(), engaged, engagement])
    });
    sums::by_key(of_videos.concat(of_readings), |terms| [terms])
}

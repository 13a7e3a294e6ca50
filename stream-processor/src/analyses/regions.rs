use tubeflow_events::{Counts, Day, Region, Time, VideoId};

use super::Videos;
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

/// The videos that reached one region's chart on an earlier day than another's, by the month of the later arrival.
pub fn flows(videos: Videos<'_>) -> Sums<'_, (Day, Region, Region), 1> {
    let arrivals =
        videos.flat_map(|video| Some(video.chart_run.as_ref()?.arrivals.clone()).filter(|arrivals| arrivals.len() > 1));
    // A new reading replaces the video but seldom its arrivals. The old and the new ones then cancel out here.
    sums::by_key(arrivals.consolidate_stream(), |arrivals| {
        let mut flows = Vec::new();
        for &(to, later) in &arrivals {
            let (month, earlier) = (later.first_of_month(), arrivals.iter().filter(|(_, day)| *day < later));
            flows.extend(earlier.map(|&(from, _)| ((month, from, to), [1])));
        }
        flows
    })
}

use tubeflow_events::{SourceId, Time};

use crate::Collection;
use crate::history::Appearance;
use crate::operators::sums::{self, Sums};

/// The videos, links and views that each source alone would give.
pub fn sums(appearances: Collection<'_, Appearance>) -> Sums<'_, SourceId, 3> {
    sums::by_key(appearances, |video| {
        let [videos, views] = video.readings.map_or([0, 0], |(.., views)| [1, views.get().into()]);
        [(video.source, [videos, video.links.into(), views])]
    })
}

/// How many videos have their first or last reading in a source at each time. The least and the greatest are its span.
pub fn times(appearances: Collection<'_, Appearance>) -> Sums<'_, (SourceId, Time), 1> {
    sums::by_key(appearances, |video| {
        let times = video.readings.into_iter().flat_map(|(first, last, _)| [first, last]);
        times.map(move |at| ((video.source, at), [1]))
    })
}

use tubeflow_events::{SourceId, Time};

use crate::Collection;
use crate::history::Appearance;
use crate::operators::sums::{self, Sums};

/// The videos, links and views that each source alone would give.
pub fn sums(appearances: Collection<'_, Appearance>) -> Sums<'_, SourceId, 3> {
    sums::by_key(appearances, |video| [(video.source, [1, video.links.into(), video.views.get().into()])])
}

/// How many videos have their first or last reading in a source at each time. The least and the greatest are its span.
pub fn times(appearances: Collection<'_, Appearance>) -> Sums<'_, (SourceId, Time), 1> {
    sums::by_key(appearances, |video| [video.first, video.last].map(|at| ((video.source, at), [1])))
}

use super::Videos;
use crate::sums::{self, Sums};

/// The videos, links and views that each source alone would give.
pub fn sums(videos: Videos<'_>) -> Sums<'_> {
    sums::by_key(videos, |video| {
        video.appearances.clone().into_iter().map(|seen| (seen.source, [1, seen.links.into(), seen.views.get().into()]))
    })
}

/// How many videos a source read first or last at each time. The least and the greatest are its span.
pub fn times(videos: Videos<'_>) -> Sums<'_> {
    sums::by_key(videos, |video| {
        video
            .appearances
            .clone()
            .into_iter()
            .flat_map(|seen| [seen.first, seen.last].map(|at| ((seen.source, at), [1])))
    })
}

//! Joins the kinds of fact by video, and derives all that needs no other video.
//!
//! A video's facts are kept in order of time. What follows from them is divided into parts, such as one day in one
//! region, and each part is derived from a few facts that are found by their time. A change retracts the parts that it
//! can affect, and when the epoch closes those are derived again. So a new reading costs the same after a month of
//! polling as on the first day, and removing a fact is no special case.
//!
//! On the crawls, a `reduce` that derives the same takes over five times the memory.

mod milestones;
pub mod one_video;
mod operator;
mod profile;
mod readings;
mod records;
mod steps;
mod stored;
mod timeline;

use std::sync::Arc;

use differential_dataflow::Hashable;
use tubeflow_events::{Counts, Links, Region, Time, VideoId};

pub use milestones::Milestone;
use one_video::{Output, Statement};
pub use records::{Appearance, Regions, Sighting, Speed, Video};

use crate::Collection;
use crate::facts::{Facts, Observed};
use crate::operators::state;

pub struct History<'scope> {
    /// An epoch's updates come in the order of the ids on each worker, and are added up.
    pub all_videos: Collection<'scope, Arc<Video>>,
    /// Those that have a reading, which are the ones that the analyses count.
    pub videos: Collection<'scope, Arc<Video>>,
    /// Each video that links to any other, with its whole list.
    pub links: Collection<'scope, (VideoId, Links)>,
    /// The reading that wins at each video, region and time.
    pub readings: Collection<'scope, (VideoId, Region, Time, Counts)>,
    /// Each video's latest reading in each region.
    pub latest: Collection<'scope, Sighting>,
    /// Each video's last reading of each day in each region.
    pub daily: Collection<'scope, Sighting>,
    pub appearances: Collection<'scope, Appearance>,
    /// Each video's views at fixed ages.
    pub milestones: Collection<'scope, Milestone>,
}

pub fn of(facts: Facts<'_>) -> History<'_> {
    let reports =
        state::exchanged(statements(facts), operator::Histories::default(), |fact| fact.video.hashed()).reports();
    macro_rules! select {
        ($variant:ident) => {
            reports
                .select(|output| if let Output::$variant(record) = output { Some(Clone::clone(record)) } else { None })
        };
    }
    let all_videos = select!(Video);
    History {
        videos: all_videos.clone().filter(|video| video.reading.is_some()),
        all_videos,
        links: select!(Links),
        readings: select!(Reading),
        latest: select!(Latest),
        daily: select!(Daily),
        appearances: select!(Appearance),
        milestones: select!(Milestone),
    }
}

/// All kinds of fact as one collection.
pub fn statements(
    Facts { readings, profiles, links, words, languages, formats }: Facts<'_>,
) -> Collection<'_, Observed<Statement>> {
    fn tagged<T: Clone>(
        facts: Collection<'_, Observed<T>>,
        tag: fn(T) -> Statement,
    ) -> Collection<'_, Observed<Statement>> {
        facts.map(move |Observed { video, at, source, value }| Observed { video, at, source, value: tag(value) })
    }
    let others = [
        tagged(profiles, Statement::Profile),
        tagged(links, Statement::Links),
        tagged(words, Statement::Words),
        tagged(languages, Statement::Language),
        tagged(formats, Statement::Format),
    ];
    tagged(readings, Statement::Reading).concatenate(others)
}

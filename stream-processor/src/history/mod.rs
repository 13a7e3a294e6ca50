//! Gathers the facts by video, and derives all that needs no other video.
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
pub mod statements;
mod steps;
mod stored;
mod timeline;
mod view_counts;

use std::rc::Rc;
use std::sync::Arc;

use differential_dataflow::Hashable;
use tubeflow_events::internal::Fact;
use tubeflow_events::{Counts, Region, Time, VideoId};

pub use milestones::Milestone;
use one_video::Output;
pub use operator::MOST_WAITING;
pub use records::{Appearance, OutLinks, Regions, Sighting, Speed, Video};

use crate::Collection;
use crate::operators::state::{self, select};

pub struct History<'scope> {
    /// An epoch's updates come in the order of the ids on each worker, and are added up.
    pub all_videos: Collection<'scope, Arc<Video>>,
    /// Those that have a reading, which are the ones that the analyses count.
    pub videos: Collection<'scope, Arc<Video>>,
    /// Of each video that links to any other.
    pub links: Collection<'scope, OutLinks>,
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

pub fn of(facts: Collection<'_, Rc<Fact>>) -> History<'_> {
    let statements = facts.flat_map(|fact| statements::of(&fact)).exchange(|statement| statement.video.hashed());
    let reports = state::local(statements, operator::Histories::default()).reports();
    let all_videos = select!(reports, Output::Video);
    History {
        videos: all_videos.clone().filter(|video| video.reading.is_some()),
        all_videos,
        links: select!(reports, Output::Links),
        readings: select!(reports, Output::Reading),
        latest: select!(reports, Output::Latest),
        daily: select!(reports, Output::Daily),
        appearances: select!(reports, Output::Appearance),
        milestones: select!(reports, Output::Milestone),
    }
}

//! Each result is a function from collections to `(key, value)` rows.

pub mod buckets;
pub mod categories;
pub mod channels;
pub mod degrees;
pub mod influence;
pub mod regions;
pub mod sources;
pub mod statistics;
pub mod time;
pub mod titles;
pub mod top_videos;
pub mod trending;
pub mod trending_daily;
pub mod words;

/// The videos that have a reading.
type Videos<'scope> = crate::Collection<'scope, SharedVideo>;
/// The same for a ranking, which may have to read them again.
type HeldVideos<'scope> = crate::state::Held<'scope, SharedVideo>;
type SharedVideo = std::rc::Rc<crate::history::Video>;

/// A video is viral from so many views.
const VIRAL: i64 = 1_000_000;
/// Engagement is ranked only from so many views. One like on one view would lead otherwise.
const ENGAGEMENT_VIEWS: i64 = 1000;

//! The videos with several times their channel's median views.
//!
//! The median has a table of its own. In the outliers' rows, each move of it would rewrite them all.

use std::num::NonZeroU64;

use compact_str::CompactString;
use tubeflow_events::VideoId;

use super::Videos;
use crate::Collection;
use crate::operators::order_statistics;
use crate::operators::sorted_list::SortedList;

/// An outlier has at least this many times its channel's median views.
const TIMES: i128 = 5;

pub struct Outliers<'scope> {
    /// With the key of their channel.
    pub videos: Collection<'scope, (VideoId, CompactString)>,
    /// Twice the median, which is whole, of each channel that has an outlier.
    pub medians: Collection<'scope, (CompactString, NonZeroU64)>,
}

/// A video's views, and the video.
type Upload = (i64, VideoId);

pub fn of(videos: Videos<'_>) -> Outliers<'_> {
    let uploads = videos.flat_map(|video| Some((video.channel_key()?.clone(), (video.counts().views.get(), video.id))));
    let channels = order_statistics::by_key(uploads, twice_median, least_outlier);
    Outliers { videos: channels.high_values.map(|(channel, (_, video))| (video, channel)), medians: channels.summaries }
}

/// `None` if the channel has no outlier. With a median of 0 there is none.
fn twice_median(uploads: &SortedList<Upload>) -> Option<NonZeroU64> {
    let count = uploads.copies();
    let twice = NonZeroU64::new(uploads.nth((count - 1) / 2).0 as u64 + uploads.nth(count / 2).0 as u64)?;
    (*uploads.iter().next_back()? >= least_outlier(&twice)?).then_some(twice)
}

/// `None` if no count is so large.
fn least_outlier(twice_median: &NonZeroU64) -> Option<Upload> {
    Some((i64::try_from((TIMES * i128::from(twice_median.get()) + 1) / 2).ok()?, VideoId::FIRST))
}

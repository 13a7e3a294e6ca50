use compact_str::CompactString;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Day, Terms, VideoId};

use super::Area;
use crate::history::{Regions, Video};

/// The channels of one distributor start with the same name, as `Lumen Pictures España` and `Lumen Brasil` do.
const BRAND_LETTERS: usize = 5;

/// What topics need of a video.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Upload {
    pub video: VideoId,
    /// Of publication.
    pub day: Day,
    pub channel: CompactString,
    /// The start of the channel's name.
    pub brand: Option<CompactString>,
    pub regions: Regions,
    pub terms: Terms,
}

impl Upload {
    /// `None` without a title or a publication time.
    pub fn of(video: &Video) -> Option<Self> {
        Some(Self {
            terms: video.title.as_ref()?.terms.clone()?,
            day: video.profile.published_at?.day(),
            video: video.id,
            channel: video.channel_or_own_id(),
            brand: video.profile.channel.as_deref().and_then(brand),
            regions: video.regions.clone(),
        })
    }

    /// The lists that it counts in.
    pub fn areas(&self) -> impl Iterator<Item = Area> {
        [None].into_iter().chain(self.regions.iter().copied().map(Some))
    }
}

/// Names such as `Canal 13` and `Canal 26` start alike and have nothing in common, so a numbered one has no brand.
fn brand(name: &str) -> Option<CompactString> {
    let letters = name.chars().filter(|c| c.is_alphanumeric()).take(BRAND_LETTERS).flat_map(char::to_lowercase);
    Some(letters.collect::<CompactString>()).filter(|brand| !brand.is_empty() && !name.ends_with(char::is_numeric))
}

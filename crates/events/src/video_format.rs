use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::internal::Profile;
use crate::{SourceId, Time, VideoId};

/// 2020-09-14, when Shorts began.
const FIRST_SHORTS: Time = Time(1_600_041_600);
/// 2024-10-15, from when a Short may last three minutes and not just one.
const LONGER_SHORTS: Time = Time(1_728_950_400);

/// Each of these gains its views in another way, so a video is compared only with those of its own format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum VideoFormat {
    Video,
    Short,
    /// A stream or a premiere.
    Live,
}

impl VideoFormat {
    pub fn as_str(self) -> &'static str {
        ["video", "short", "live"][self as usize]
    }
}

impl Profile {
    /// By the length that a Short could have when the video was published. `None` if the length is unknown.
    pub fn guess_format(&self) -> Option<VideoFormat> {
        let longest_short = match self.published_at {
            Some(time) if time < FIRST_SHORTS => 0,
            Some(time) if time < LONGER_SHORTS => 60,
            _ => 180,
        };
        Some(if self.length_seconds?.get() <= longest_short { VideoFormat::Short } else { VideoFormat::Video })
    }
}

impl FromStr for VideoFormat {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let named = [Self::Video, Self::Short, Self::Live].into_iter().find(|format| format.as_str() == text);
        named.ok_or("choose from short, video, live")
    }
}

/// The format that the input stated for a video at one time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct StatedFormat {
    pub video: VideoId,
    pub at: Time,
    pub source: SourceId,
    pub format: VideoFormat,
    pub expires_at: Option<Time>,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Count;

    #[test]
    fn a_short_is_as_long_as_its_time_allowed() {
        let guess = |day: &str, seconds| {
            let published_at = format!("{day}T00:00:00Z").parse().ok();
            Profile { published_at, length_seconds: Count::new(seconds), ..Profile::default() }.guess_format()
        };
        for (day, longest) in [("2020-09-14", 60), ("2024-10-14", 60), ("2024-10-15", 180), ("unknown", 180)] {
            assert_eq!(guess(day, longest), Some(VideoFormat::Short), "{day}");
            assert_eq!(guess(day, longest + 1), Some(VideoFormat::Video), "{day}");
        }
        assert_eq!([guess("2020-09-13", 9), guess("2025-01-01", -1)], [Some(VideoFormat::Video), None]);
    }
}

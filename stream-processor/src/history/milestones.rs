//! A video's views at fixed ages, so that it can be compared with other videos when they were as old.

use compact_str::CompactString;
use ordered_float::OrderedFloat;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Time, VideoFormat, VideoId};

use super::readings::Readings;
use super::records::Video;

/// In hours.
pub const AGES: [u32; 10] = [1, 3, 6, 12, 24, 48, 72, 168, 336, 672];
/// The two readings around an age may be this many times that age apart. Daily readings then give every age from a day.
const WIDEST_GAP: f64 = 1.25;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Milestone {
    pub video: VideoId,
    pub channel_key: Option<CompactString>,
    pub format: Option<VideoFormat>,
    pub published_at: Time,
    pub age_hours: u32,
    pub views: OrderedFloat<f64>,
}

/// The ages whose views can depend on a reading at this time. Most readings of an old video touch none.
pub fn ages_near(video: &Video, at: Time) -> impl Iterator<Item = u32> + use<> {
    let hours = video.profile.published_at.map(|published| at.seconds_since(published) as f64 / Time::HOUR as f64);
    let is_near =
        move |&age: &u32| hours.is_some_and(|hours| (0.0..=(1.0 + WIDEST_GAP) * f64::from(age)).contains(&hours));
    AGES.into_iter().filter(is_near)
}

/// Interpolates between the readings around an age. One that is at exactly that age needs no other.
pub fn at_age(video: &Video, readings: &Readings, age_hours: u32) -> Option<Milestone> {
    let (published_at, age) = (video.profile.published_at?, i64::from(age_hours) * Time::HOUR);
    let then = published_at.plus(age);
    let [(start, first), (end, last)] = readings.around(&video.regions, then)?;
    let gap = end.seconds_since(start) as f64;
    if start < published_at || gap > WIDEST_GAP * age as f64 {
        return None;
    }
    let share = if start == end { 0.0 } else { then.seconds_since(start) as f64 / gap };
    let views = OrderedFloat(first as f64 + (last - first) as f64 * share);
    let (channel_key, format) = (video.channel_key().cloned(), video.format());
    Some(Milestone { video: video.id, channel_key, format, published_at, age_hours, views })
}

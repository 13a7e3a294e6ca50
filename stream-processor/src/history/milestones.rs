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
/// A reading that is dated only by its day may be a day older than it seems, so it tells of no age below this.
const HOURS_OF_A_DAY: u32 = 24;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Milestone {
    pub video: VideoId,
    pub channel_key: Option<CompactString>,
    pub format: Option<VideoFormat>,
    pub start: Time,
    pub age_hours: u32,
    pub views: OrderedFloat<f64>,
}

/// The ages whose views can depend on a reading at this time. Most readings of an old video touch none.
pub fn ages_near(video: &Video, at: Time) -> impl Iterator<Item = u32> + use<> {
    let hours = video.start().map(|start| at.seconds_since(start) as f64 / Time::HOUR as f64);
    // A reading may also show that one at the midnight before it has a true time of day.
    let reach = |age: u32| (1.0 + WIDEST_GAP) * f64::from(age) + f64::from(HOURS_OF_A_DAY);
    AGES.into_iter().filter(move |&age| hours.is_some_and(|hours| hours <= reach(age)))
}

/// Interpolates between the counts around an age. One that is at exactly that age needs no other.
pub fn at_age(video: &Video, readings: &Readings, age_hours: u32) -> Option<Milestone> {
    let (start, age) = (video.start()?, i64::from(age_hours) * Time::HOUR);
    let (then, widest_gap) = (start.plus(age), (WIDEST_GAP * age as f64) as i64);
    let is_usable = |&(at, _): &(Time, _)| age_hours >= HOURS_OF_A_DAY || !readings.is_dated_by_day(at);
    let earliest = start.max(then.plus(-widest_gap));
    let (before, first) = readings.worldwide.back_from(then).take_while(|&(at, _)| at >= earliest).find(is_usable)?;
    let latest = before.plus(widest_gap);
    let (after, last) = readings.worldwide.on_from(then).take_while(|&(at, _)| at <= latest).find(is_usable)?;

    let share = then.seconds_since(before) as f64 / after.seconds_since(before).max(1) as f64;
    let views = OrderedFloat(first.views as f64 + (last.views - first.views) as f64 * share);
    let (channel_key, format) = (video.channel_key().cloned(), video.format());
    // A stream without a view has not begun, whatever its schedule says.
    let has_begun = format != Some(VideoFormat::Live) || views.0 > 0.0;
    has_begun.then_some(Milestone { video: video.id, channel_key, format, start, age_hours, views })
}

//! What is known of a video at an age, as numbers. Views are taken as logarithms, so that growth is a difference.

use foldhash::HashMap;
use tubeflow_events::{Time, VideoFormat, VideoId};

use super::{Curve, Point, WEEK_HOURS};

/// So many of a channel's latest videos of a format show what is usual for it.
const PREVIOUS: usize = 20;
/// Stands for a feature that cannot be told. It is below the real values, so a tree can set it apart.
const UNKNOWN: f64 = -1.0;

pub type Features = [f64; 8];

pub struct Example<'a> {
    pub curve: &'a Curve,
    /// Its last reading up to the age.
    pub last: Point,
    pub features: Features,
}

impl Example<'_> {
    /// The logarithm of the factor by which the views grew from the last reading to 7 days, if that is known.
    pub fn growth(&self) -> Option<f64> {
        Some(self.curve.week?.views.ln_1p() - self.last.views.ln_1p())
    }
}

/// The videos that are learned from, by channel and format, in order of publication.
pub struct Channels<'a> {
    videos: HashMap<(&'a str, Option<VideoFormat>), Vec<Previous>>,
}

struct Previous {
    video: VideoId,
    known_at: Time,
    log_views: f64,
    growth: f64,
}

impl<'a> Channels<'a> {
    /// `hours` is the age up to which readings are used.
    pub fn new(known: &[&'a Curve], hours: f64) -> Self {
        let mut videos: HashMap<_, Vec<_>> = HashMap::default();
        for curve in known {
            if let (Some(channel), Some(week), Some(last)) = (&curve.channel, curve.week, curve.last_until(hours)) {
                let log_views = week.views.ln_1p();
                let previous = Previous {
                    video: curve.video,
                    known_at: week.known_at,
                    log_views,
                    growth: log_views - last.views.ln_1p(),
                };
                videos.entry((channel.as_str(), curve.format)).or_default().push(previous);
            }
        }
        Self { videos }
    }

    /// `None` if the video has no reading up to the age `hours`.
    pub fn example<'c>(&self, curve: &'c Curve, hours: f64) -> Option<Example<'c>> {
        let last = curve.last_until(hours)?;
        let log_views = last.views.ln_1p();
        // A reading just before the last would show only noise.
        let earlier = curve.last_until(last.hours * 0.75).filter(|earlier| earlier.hours > 0.0);
        let slope = earlier.map(|earlier| (log_views - earlier.views.ln_1p()) / (last.hours / earlier.hours).ln());
        let gain_at_this_speed = earlier.map(|earlier| {
            (last.views - earlier.views) / (last.hours - earlier.hours) * (WEEK_HOURS - last.hours) / (last.views + 1.0)
        });
        let [usual_growth, usual_views] = self.usual(curve, last);
        let features = [
            last.hours,
            log_views,
            slope.unwrap_or(UNKNOWN),
            gain_at_this_speed.unwrap_or(UNKNOWN),
            usual_growth.unwrap_or(UNKNOWN),
            usual_views.map_or(0.0, |usual| log_views - usual),
            curve.format.map_or(UNKNOWN, |format| f64::from(format as u8)),
            last.likes.map_or(UNKNOWN, |likes| likes / (last.views + 1.0)),
        ];
        Some(Example { curve, last, features })
    }

    /// The median growth and views of the channel's videos whose seventh day was known at this reading.
    pub fn usual(&self, curve: &Curve, last: Point) -> [Option<f64>; 2] {
        let now = curve.published.plus((last.hours * Time::HOUR as f64) as i64);
        let videos = curve.channel.as_deref().and_then(|channel| self.videos.get(&(channel, curve.format)));
        let known = videos
            .into_iter()
            .flatten()
            .rev()
            .filter(|previous| previous.known_at <= now && previous.video != curve.video);
        let previous: Vec<_> = known.take(PREVIOUS).collect();
        let median = |of: fn(&Previous) -> f64| quantile(previous.iter().map(|video| of(video)).collect(), 0.5);
        [median(|video| video.growth), median(|video| video.log_views)]
    }
}

/// `None` of no values.
pub fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let place = share * values.len().checked_sub(1)? as f64;
    let (below, above) = (values[place.floor() as usize], values[place.ceil() as usize]);
    Some(below + (above - below) * place.fract())
}

//! A video's views at 7 days, with a range that holds four in five, from its first readings.

mod evaluate;
mod features;
mod model;

pub use evaluate::evaluate;
use model::Model;
use tubeflow_events::{Day, Result, Time, VideoFormat, VideoId};

pub const WEEK_HOURS: f64 = 168.0;
/// In hours. A young video is predicted by the model of the first of these ages that its last reading is within.
const AGES: [f64; 10] = [1.0, 3.0, 6.0, 12.0, 24.0, 48.0, 72.0, 96.0, 120.0, WEEK_HOURS];

/// The videos in order of publication.
pub struct History {
    pub curves: Vec<Curve>,
    /// The time of the newest reading of any video.
    pub newest: Time,
}

/// A video's first week.
pub struct Curve {
    pub video: VideoId,
    pub channel: Option<String>,
    pub format: Option<VideoFormat>,
    pub published: Time,
    /// In order.
    pub points: Vec<Point>,
    pub week: Option<Week>,
}

/// A reading at an age.
#[derive(Clone, Copy)]
pub struct Point {
    pub hours: f64,
    pub views: f64,
    pub likes: Option<f64>,
}

/// The views at 7 days.
#[derive(Clone, Copy)]
pub struct Week {
    pub views: f64,
    pub known_at: Time,
}

pub struct Forecast<'a> {
    pub curve: &'a Curve,
    /// The last reading that it knew.
    pub last: Point,
    pub views: f64,
    pub low: f64,
    pub high: f64,
}

impl Curve {
    fn last_until(&self, hours: f64) -> Option<Point> {
        self.points[..self.points.partition_point(|point| point.hours <= hours)].last().copied()
    }
}

impl History {
    /// The videos that are not yet 7 days old, each from all its readings, or from those up to the age `hours`.
    ///
    /// An age with too few examples gives no forecasts. That is an error if no other age gives any.
    pub fn forecast_young(&self, hours: Option<f64>) -> Result<Vec<Forecast<'_>>> {
        let limit = hours.unwrap_or(WEEK_HOURS);
        let is_young = |curve: &Curve| self.newest.seconds_since(curve.published) < 7 * Time::DAY;
        let model_age = |curve: &Curve| {
            let last = curve.last_until(limit).filter(|_| is_young(curve))?;
            AGES.into_iter().find(|&age| last.hours <= age).map(|age| age.min(limit))
        };
        let (mut forecasts, mut failure) = (Vec::new(), None);
        let mut ages = Vec::from(AGES.map(|age| age.min(limit)));
        ages.dedup();
        for (from, &age) in std::iter::once(0.0).chain(ages.iter().copied()).zip(&ages) {
            let mut videos = self.curves.iter().filter(|curve| model_age(curve) == Some(age)).peekable();
            match videos.peek().is_some().then(|| Model::train(&self.curves, [from, age], Time(i64::MAX))) {
                Some(Ok(model)) => forecasts.extend(model.predict(videos)),
                Some(Err(error)) => failure = Some(error),
                None => {}
            }
        }
        failure.filter(|_| forecasts.is_empty()).map_or(Ok(forecasts), Err)
    }

    /// The videos that were published after a day, from what was known by its end and their own readings up to `hours`.
    pub fn forecast_later(&self, hours: f64, train_until: Day) -> Result<Vec<Forecast<'_>>> {
        let model = Model::train(&self.curves, [hours; 2], end_of(train_until))?;
        Ok(model.predict(self.published_after(train_until)))
    }

    pub fn published_after(&self, day: Day) -> impl Iterator<Item = &Curve> {
        self.curves.iter().filter(move |curve| curve.published >= end_of(day))
    }
}

fn end_of(day: Day) -> Time {
    day.start().plus(Time::DAY)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_young_video_that_is_read_hourly_is_predicted_at_any_age() {
        let views = |hours: f64| 100_000.0 * hours / (hours + 30.0);
        let curve = |age: i64| {
            let published = Time(-age * Time::HOUR);
            let point = |hours| Point { hours: hours as f64, views: views(hours as f64), likes: None };
            let week = Week { views: views(WEEK_HOURS), known_at: published.plus(7 * Time::DAY) };
            let (video, points) =
                (VideoId::parse(format!("{age:011}")).unwrap(), (1..=age.min(168)).map(point).collect());
            Curve { video, channel: None, format: None, published, points, week: (age >= 168).then_some(week) }
        };
        let history =
            History { curves: (168..300).rev().chain([97, 73, 49, 48, 25, 13]).map(curve).collect(), newest: Time(0) };
        let forecasts = history.forecast_young(None).unwrap();
        assert_eq!(forecasts.len(), 6);
        for forecast in forecasts {
            assert!((forecast.views / views(WEEK_HOURS) - 1.0).abs() < 0.03, "at {} hours", forecast.last.hours);
        }
    }
}

//! Reads what the models learn from.

use tubeflow_events::{Category, Count, Result, Time, VideoId};
use tubeflow_predict::category::Titled;
use tubeflow_predict::trending::{Gatherer, Seen, VideoDay};
use tubeflow_predict::views::{Curve, History, Point, Week};
use tubeflow_reader::Reader;

pub async fn titled_videos(reader: &mut Reader) -> Result<Vec<Titled>> {
    reader.prepare_statement(tubeflow_sql::TITLED_VIDEOS, Vec::new()).await?;
    let mut videos = Vec::new();
    let add = |cells: &[Option<&str>]| {
        let video = VideoId::parse(cells[0]?)?;
        videos.push(Titled { video, title: cells[1]?.to_owned(), category: cells[2]?.to_owned() });
        Some(())
    };
    for_each_row(reader, add).await.map(|()| videos)
}

/// Of the last `days` of the data, or of all.
pub async fn video_days(reader: &mut Reader, days: Option<i32>) -> Result<Vec<VideoDay>> {
    reader.prepare_history(days);
    let mut gatherer = Gatherer::default();
    let add = |cells: &[Option<&str>]| {
        let number = |column: usize| cells[column]?.parse::<i64>().ok();
        let seen = Seen {
            video: VideoId::parse(cells[0]?)?,
            at: Time(number(1)?),
            category: cells[2].and_then(Category::new),
            published_at: number(3).map(Time),
            reading: cells[4].and_then(|region| Some((region.parse().ok()?, (number(5)?, number(6), number(7))))),
        };
        gatherer.add_rounded(seen, number(8).and_then(Count::new));
        Some(())
    };
    for_each_row(reader, add).await.map(|()| gatherer.video_days())
}

/// The first weeks of the videos that were published in the last `days` of the data, or of all.
pub async fn early_readings(reader: &mut Reader, days: Option<i32>) -> Result<History> {
    let days = days.map(|days| days.to_string()).unwrap_or_default();
    reader.prepare_statement(tubeflow_sql::EARLY_READINGS, vec![days]).await?;
    let mut history = History { curves: Vec::new(), newest: Time(0) };
    let add = |cells: &[Option<&str>]| {
        let number = |column: usize| cells[column]?.parse::<f64>().ok();
        let time = |column: usize| cells[column]?.parse().ok().map(Time);
        let (video, published) = (VideoId::parse(cells[0]?)?, time(3)?);
        if history.curves.last().is_none_or(|curve| curve.video != video) {
            let (channel, format) = (cells[1].map(str::to_owned), cells[2].and_then(|format| format.parse().ok()));
            let week = number(4).zip(time(5)).map(|(views, known_at)| Week { views, known_at });
            history.curves.push(Curve { video, channel, format, published, points: Vec::new(), week });
        }
        let hours = time(6)?.seconds_since(published) as f64 / Time::HOUR as f64;
        history.curves.last_mut()?.points.push(Point { hours, views: number(7)?, likes: number(8) });
        history.newest = time(9)?;
        Some(())
    };
    for_each_row(reader, add).await.map(|()| history)
}

/// `add` gives up on a row that lacks a cell, which is then left out.
async fn for_each_row(reader: &mut Reader, mut add: impl FnMut(&[Option<&str>]) -> Option<()>) -> Result<()> {
    let visit = |cells: &[Option<&str>]| {
        add(cells);
        true
    };
    reader.read(visit).await
}

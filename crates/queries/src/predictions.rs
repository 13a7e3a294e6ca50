//! Reads what the models learn from.

use tubeflow_events::{Category, Result, Time, VideoId};
use tubeflow_predict::category::Titled;
use tubeflow_predict::trending::{self, Seen, VideoDay};
use tubeflow_predict::views::{Curve, History, Point, Week};
use tubeflow_reader::Reader;

pub async fn titled_videos(reader: &mut Reader) -> Result<Vec<Titled>> {
    reader.prepare_statement(tubeflow_sql::TITLED_VIDEOS, Vec::new()).await?;
    gather(reader, |cells| {
        Some(Titled { video: VideoId::parse(cells[0]?)?, title: cells[1]?.to_owned(), category: cells[2]?.to_owned() })
    })
    .await
}

/// Of the last `days` of the data, or of all.
pub async fn video_days(reader: &mut Reader, days: Option<i32>) -> Result<Vec<VideoDay>> {
    reader.prepare_history(days);
    let seen = gather(reader, |cells| {
        let number = |column: usize| cells[column]?.parse::<i64>().ok();
        Some(Seen {
            video: VideoId::parse(cells[0]?)?,
            at: Time(number(1)?),
            category: cells[2].and_then(Category::new),
            published_at: number(3).map(Time),
            reading: cells[4].and_then(|region| Some((region.parse().ok()?, (number(5)?, number(6), number(7))))),
        })
    });
    Ok(trending::video_days(seen.await?))
}

/// The first weeks of the videos that were published in the last `days` of the data, or of all.
pub async fn early_readings(reader: &mut Reader, days: Option<i32>) -> Result<History> {
    let days = days.map(|days| days.to_string()).unwrap_or_default();
    reader.prepare_statement(tubeflow_sql::EARLY_READINGS, vec![days]).await?;
    let mut history = History { curves: Vec::new(), newest: Time(0) };
    let mut add = |cells: &[Option<&str>]| {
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
    reader
        .read(|cells| {
            add(cells);
            true
        })
        .await?;
    Ok(history)
}

async fn gather<T>(reader: &mut Reader, parse: impl Fn(&[Option<&str>]) -> Option<T>) -> Result<Vec<T>> {
    let mut rows = Vec::new();
    let add = |cells: &[Option<&str>]| {
        rows.extend(parse(cells));
        true
    };
    reader.read(add).await.map(|()| rows)
}

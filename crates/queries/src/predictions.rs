//! Reads what the models learn from.

use tubeflow_events::{Category, Result, Time, VideoId};
use tubeflow_predict::category::Titled;
use tubeflow_predict::trending::{self, Seen, VideoDay};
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

async fn gather<T>(reader: &mut Reader, parse: impl Fn(&[Option<&str>]) -> Option<T>) -> Result<Vec<T>> {
    let mut rows = Vec::new();
    let add = |cells: &[Option<&str>]| {
        rows.extend(parse(cells));
        true
    };
    reader.read(add).await.map(|()| rows)
}

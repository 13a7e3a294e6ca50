//! Which videos have the category, the channel and the words that a study asks for.

use foldhash::HashMap;
use futures_util::TryStreamExt;
use sqlx::{AssertSqlSafe, PgConnection, Row};
use tubeflow_events::VideoId;

use crate::Conditions;
use crate::conditions::{Channel, Criteria, VideoState};

/// Some videos, each with its channel's key.
pub type Fitting = HashMap<VideoId, Option<String>>;

/// For each of the conditions, the videos whose state fits it. Without `among`, it looks at all videos.
///
/// It reads the results of the whole, so those of the open epoch must have been written.
pub async fn fitting_videos(
    connection: &mut PgConnection,
    conditions: &[&Conditions],
    among: Option<&[String]>,
) -> sqlx::Result<Vec<Fitting>> {
    let mut fitting: Vec<_> =
        conditions.iter().map(|conditions| (Criteria::of(conditions), Fitting::default())).collect();
    let ids = match among {
        Some(_) => "select unnest($1::text[]) collate \"C\"",
        // A place on a chart may be all that is known of a video.
        None => "select video_id from results.videos union select video_id from facts.chart_positions",
    };
    let statement = AssertSqlSafe(tubeflow_sql::internal::STUDY_READ_VIDEOS.replace("{ids}", ids));
    let needs_words = conditions.iter().any(|conditions| !conditions.words.is_empty());
    let mut rows = sqlx::query(statement).persistent(false).bind(among).bind(needs_words).fetch(connection);
    while let Some(row) = rows.try_next().await? {
        let Some(id) = VideoId::parse(row.try_get::<&str, _>(0)?) else { continue };
        let channel = Channel { id: row.try_get(2)?, name: row.try_get(3)? };
        let words = row.try_get::<Option<_>, _>(4)?.unwrap_or_default();
        let state = VideoState { category: row.try_get(1)?, channel, words };
        for (_, videos) in fitting.iter_mut().filter(|(criteria, _)| criteria.fit(&state)) {
            videos.insert(id, channel.id.or(channel.name).map(str::to_owned));
        }
    }
    Ok(fitting.into_iter().map(|(_, videos)| videos).collect())
}

//! Logs what is worth telling, in the transaction of the results that show it.
//!
//! The statements in `sql/statements/alerts/` find the candidates in the current results, and `log` decides which are new.
//! A start judges everything, and what has been told is kept in the database, so a restart neither loses an alert nor repeats one.

mod log;
mod review;
mod scope;

use sqlx::postgres::PgRow;
use sqlx::{AssertSqlSafe, Row};
use tubeflow_database::{Form, Session};
use tubeflow_events::Result;
use tubeflow_sql as sql;

use log::{Candidate, Log, Told};
pub use review::AlertReview;
pub use scope::Scope;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AlertSettings {
    /// At 2, half the evidence raises an alert and a day may have twice as many. At 0, only what is watched does.
    pub sensitivity: f64,
    /// Terms, and the names or ids of channels.
    pub watched: Vec<String>,
    /// Alerts and trend events are deleted so many seconds after they were recorded.
    pub keep_seconds: Option<f64>,
}

impl Default for AlertSettings {
    fn default() -> Self {
        Self { sensitivity: 1.0, watched: Vec::new(), keep_seconds: None }
    }
}

/// Adds the new alerts to the open transaction, and deletes what is too old to keep. Call it once the epoch's results are written.
pub(crate) async fn raise(session: &mut Session, settings: &AlertSettings, scope: &Scope) -> Result<()> {
    if let Some(seconds) = settings.keep_seconds {
        session.write(Form::Script, &sql::TRIM_LOGS.replace("{seconds}", &seconds.to_string()), &[]).await?;
    }
    let watches = (!settings.watched.is_empty()).then_some(sql::STORIES_OF_WATCHES);
    let mut candidates = Vec::new();
    for statement in
        watches.into_iter().chain([sql::STORIES_OF_TOPICS, sql::STORIES_OF_VIDEOS, sql::STORIES_OF_OUTPERFORMERS])
    {
        candidates.extend(find_candidates(session, statement, settings, scope).await?);
    }
    let Some(first_day) = candidates.iter().map(|candidate| candidate.day).min() else { return Ok(()) };
    let told = session.query(async |connection| {
        sqlx::query_as(sql::READ_ALERTS).bind(first_day - log::VIDEO_MEMORY_DAYS).fetch_all(connection).await
    });
    let told = told.await?.into_iter().map(|(id, raised_on, kind, marks, videos, last_day, size)| Told {
        id: Some(id),
        raised_on,
        kind,
        marks: Vec::into_iter(marks).collect(),
        videos: Vec::into_iter(videos).collect(),
        last_day,
        size,
        is_extended: false,
    });
    let mut log = Log::new(told.collect(), settings.sensitivity);
    candidates.into_iter().for_each(|candidate| log.consider(candidate));
    let (new, extended) = log.into_changes();
    session.write_rows(Form::Replanned, sql::ADD_ALERTS, &new).await?;
    session.write_rows(Form::Replanned, sql::EXTEND_ALERTS, &extended).await
}

/// Each statement gives the columns of a candidate, and its `place` among them. It is given the sensitivity, the watched
/// texts, and the regions and the videos to judge, where NULL is all.
async fn find_candidates(
    session: &mut Session,
    statement: &str,
    settings: &AlertSettings,
    scope: &Scope,
) -> Result<Vec<Candidate>> {
    let statement = format!(
        "select extract(epoch from at)::bigint as second, day - date '1970-01-01' as day_number, \
        $1 as sensitivity, * from ({statement}) candidates order by place"
    );
    let candidates = session.query(async |connection| {
        let query = sqlx::query(AssertSqlSafe(statement.as_str())).persistent(false).bind(settings.sensitivity);
        let query = query.bind(&settings.watched).bind(scope.regions()).bind(scope.videos());
        query.fetch_all(connection).await?.iter().map(candidate).collect()
    });
    candidates.await
}

fn candidate(row: &PgRow) -> sqlx::Result<Candidate> {
    let list = |name| row.try_get::<Vec<String>, _>(name).map(|items| items.into_iter().collect());
    Ok(Candidate {
        at: row.try_get("second")?,
        day: row.try_get("day_number")?,
        kind: row.try_get("kind")?,
        subject: row.try_get("subject")?,
        summary: row.try_get("summary")?,
        region: row.try_get("region")?,
        category: row.try_get("category")?,
        video_id: row.try_get("video_id")?,
        page: row.try_get("page")?,
        main_mark: row.try_get("main_mark")?,
        marks: list("marks")?,
        videos: list("videos")?,
        size: row.try_get("size")?,
        sensitivity: row.try_get("sensitivity")?,
    })
}

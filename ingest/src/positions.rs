//! The rows of `facts.chart_positions`. No analysis needs them, so they do not enter the dataflow.

use futures_util::TryStreamExt;
use sqlx::{AssertSqlSafe, PgConnection, Row};
use tubeflow_database::copy::CopyBuffer;
use tubeflow_database::{Form, Session};
use tubeflow_events::{ChartPosition, Result, SourceId, Time};
use xxhash_rust::xxh3::xxh3_128;

use crate::columns::{self, Column};
use crate::known::{Digest, Known};

const COPY: &str = "copy facts.chart_positions from stdin (format binary)";
const COLUMNS: usize = 8;

pub struct Positions(Known);

impl Positions {
    pub async fn load(session: &mut Session) -> Result<Self> {
        let load = session.query(async |connection| {
            let mut known = Known::default();
            for_each_fingerprint(connection, "true", |fingerprint| _ = known.insert(fingerprint)).await?;
            Ok(known)
        });
        load.await.map(Self)
    }

    /// Stores those that are not stored yet.
    pub async fn add(&mut self, session: &mut Session, positions: &[ChartPosition]) -> Result<()> {
        let (mut rows, mut content) = (CopyBuffer::default(), CopyBuffer::default());
        for position in positions {
            content.0.clear();
            position.source.write(&mut content);
            position.video.write(&mut content);
            position.at.write(&mut content);
            position.region.write(&mut content);
            position.category.write(&mut content);
            content.field(Some(position.rank.get().to_be_bytes()));
            columns::write(&mut content, &position.expires_at);
            let fingerprint = xxh3_128(&content.0).to_be_bytes();
            if self.0.insert(fingerprint) {
                rows.start_row(COLUMNS);
                fingerprint.write(&mut rows);
                rows.0.extend_from_slice(&content.0);
            }
        }
        rows.send(session, COPY).await
    }

    pub async fn expire(&mut self, session: &mut Session, cutoff: Time) -> Result<()> {
        self.delete(session, &format!("expires_at <= to_timestamp({})", cutoff.0)).await
    }

    /// Deletes the positions of a repeated stream that its original has too.
    pub async fn drop_repeat(&mut self, session: &mut Session, repeat: SourceId, original: SourceId) -> Result<()> {
        let place = "video_id, observed_at, region, category, rank";
        let of_original = format!("select {place} from facts.chart_positions where source_id = {}", original.0);
        self.delete(session, &format!("source_id = {} and ({place}) in ({of_original})", repeat.0)).await
    }

    async fn delete(&mut self, session: &mut Session, condition: &str) -> Result<()> {
        let mut note = |fingerprint| self.0.remove(fingerprint);
        session.query(async |connection| for_each_fingerprint(connection, condition, &mut note).await).await?;
        session.write(Form::Script, &format!("delete from facts.chart_positions where {condition}"), &[]).await
    }
}

/// `condition` must hold no text that came from outside.
async fn for_each_fingerprint(
    connection: &mut PgConnection,
    condition: &str,
    mut visit: impl FnMut(Digest),
) -> sqlx::Result<()> {
    let statement = format!("select fingerprint from facts.chart_positions where {condition}");
    let mut rows = sqlx::query(AssertSqlSafe(statement)).persistent(false).fetch(connection);
    while let Some(row) = rows.try_next().await? {
        visit(row.try_get_unchecked(0)?);
    }
    Ok(())
}

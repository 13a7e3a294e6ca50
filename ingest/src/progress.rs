//! How far the input has been read: which sources are stored whole, and the Kafka offsets.

use std::collections::{BTreeMap, HashMap, HashSet};

use tubeflow_database::{Form, Session};
use tubeflow_events::{FileStamp, Offset, Result, SourceId, Time};
use tubeflow_sql as sql;

/// The sources that were read to their end, and need not be read again.
pub async fn complete_sources(session: &mut Session) -> Result<HashSet<SourceId>> {
    let ids =
        session.query(async |connection| sqlx::query_scalar(sql::READ_COMPLETE_SOURCES).fetch_all(connection).await);
    Ok(ids.await?.into_iter().map(SourceId).collect())
}

/// The stamp of each file that is stored whole, with the number of its documents.
pub async fn stored_stamps(session: &mut Session) -> Result<HashMap<i64, usize>> {
    let rows = session.query(async |connection| sqlx::query_as(sql::READ_STAMPS).fetch_all(connection).await).await?;
    Ok(rows.into_iter().map(|(stamp, documents): (i64, i64)| (stamp, documents as usize)).collect())
}

pub async fn save_stamps(session: &mut Session, stamps: &[FileStamp]) -> Result<()> {
    session.write_rows(Form::Prepared, sql::SAVE_STAMPS, stamps).await
}

/// Whether any stored fact is due to expire.
pub async fn has_expired(session: &mut Session) -> Result<bool> {
    let next = session.query(async |connection| crate::stored::next_expiry(connection).await).await?;
    Ok(next.is_some_and(|next| next <= Time::now()))
}

/// The names of the files that an earlier release has loaded, and may have read otherwise than this one does.
pub async fn earlier_files(session: &mut Session) -> Result<HashSet<String>> {
    let names =
        session.query(async |connection| sqlx::query_scalar(sql::READ_EARLIER_FILES).fetch_all(connection).await);
    Ok(names.await?.into_iter().collect())
}

/// Where to go on reading each Kafka partition.
pub async fn stored_offsets(session: &mut Session) -> Result<Vec<Offset>> {
    let rows = session.query(async |connection| sqlx::query_as(sql::READ_OFFSETS).fetch_all(connection).await).await?;
    let offset = |(topic, partition, next, last_digest)| Offset { topic, partition, next, last_digest };
    Ok(rows.into_iter().map(offset).collect())
}

/// The offsets that the open epoch has reached, by topic and partition.
#[derive(Default)]
pub struct Offsets(BTreeMap<(String, i32), Offset>);

impl Offsets {
    pub fn advance(&mut self, offsets: Vec<Offset>) {
        self.0.extend(offsets.into_iter().map(|offset| ((offset.topic.clone(), offset.partition), offset)));
    }

    pub async fn save(&mut self, session: &mut Session) -> Result<()> {
        let offsets = Vec::from_iter(std::mem::take(&mut self.0).into_values());
        session.write_rows(Form::Prepared, sql::SAVE_OFFSETS, &offsets).await
    }
}

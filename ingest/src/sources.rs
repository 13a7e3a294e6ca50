//! Keeps the row of each source, which is stored in the same transaction as its first fact.

use std::collections::{BTreeMap, HashMap};

use foldhash::HashSet;
use serde_json::json;
use tubeflow_database::{Form, Session};
use tubeflow_events::internal::{Batch, SourcePath};
use tubeflow_events::{Result, SourceId, SourceProgress};
use tubeflow_sql::{self as sql, internal as more_sql};

use crate::progress::save_stamps;

pub struct Sources {
    /// Those that some load has reported.
    named: HashSet<SourceId>,
}

impl Sources {
    pub async fn load(session: &mut Session) -> Result<Self> {
        let named = "select id from facts.sources where is_named";
        let named = session.query(async |connection| sqlx::query_scalar(named).fetch_all(connection).await).await?;
        Ok(Self { named: named.into_iter().map(SourceId).collect() })
    }

    /// Stores all that a batch says about its sources, and its rejects.
    pub async fn note_reports(&mut self, session: &mut Session, batch: &Batch) -> Result<()> {
        // Several loads of one source may be in a batch. One that has ended speaks for it.
        let mut loads = Vec::from_iter(&batch.loads);
        loads.sort_by_key(|load| load.is_partial == Some(false));
        let loads: HashMap<_, _> = loads.into_iter().map(|load| (load.source, load)).collect();
        let report = |SourceProgress { id, name, accepted, same_as, is_complete, .. }: &SourceProgress| {
            let load = loads.get(id);
            json!({
                "id": id, "name": name, "accepted": accepted, "same_as": same_as, "is_complete": is_complete,
                "is_partial": load.and_then(|load| load.is_partial), "has_messages": load.map(|load| load.has_messages),
            })
        };
        let reports: Vec<_> = batch.sources.iter().map(report).collect();
        self.named.extend(batch.sources.iter().map(|source| source.id));
        session.write_rows(Form::Prepared, sql::ADD_SOURCES, &reports).await?;
        session.write_rows(Form::Prepared, sql::ADD_REJECTS, &batch.rejects).await?;
        session.write_rows(Form::Replanned, sql::NOTE_CONTENTS, &batch.contents).await?;
        save_paths(session, &batch.paths).await?;
        save_stamps(session, &batch.stamps).await
    }

    /// Takes the source of each new fact, and gives a row to those that nothing has reported.
    pub async fn note_facts(
        &self,
        session: &mut Session,
        sources: Vec<SourceId>,
        labels: &BTreeMap<SourceId, String>,
    ) -> Result<()> {
        let mut unnamed = BTreeMap::<_, i64>::new();
        for source in sources.into_iter().filter(|source| !self.named.contains(source)) {
            *unnamed.entry(source).or_default() += 1;
        }
        let row = |(id, facts)| json!({"id": id, "label": labels.get(&id), "facts": facts});
        let rows: Vec<_> = unnamed.into_iter().map(row).collect();
        session.write_rows(Form::Prepared, more_sql::ADD_UNNAMED_SOURCES, &rows).await
    }
}

pub async fn save_paths(session: &mut Session, paths: &[SourcePath]) -> Result<()> {
    session.write_rows(Form::Prepared, more_sql::ADD_SOURCE_PATHS, paths).await
}

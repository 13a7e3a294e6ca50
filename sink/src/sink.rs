use std::collections::BTreeMap;

use tubeflow_database::{Form, Session};
use tubeflow_events::{Changes, Error, Result};

use crate::alerts::{self, AlertSettings, Scope};
use crate::table::Table;

/// The result tables, once they agree with the dataflow. From then on only changed rows are written.
pub struct Sink {
    pub(crate) tables: BTreeMap<String, Table>,
    /// What is yet to be announced. The sink notes the changed results in it, and its owner the facts.
    #[doc(hidden)]
    pub unannounced: Scope,
}

impl Sink {
    pub async fn write(&mut self, session: &mut Session, changes: Changes) -> Result<()> {
        let table = self.tables.get_mut(&changes.table).ok_or_else(|| no_such_table(&changes.table))?;
        table.write(session, changes, &mut self.unannounced).await?;
        session.catch_up().await
    }

    /// Adds the alerts about what is unannounced to the open transaction. A commit with `announce` must follow.
    #[doc(hidden)]
    pub async fn raise_alerts(&mut self, session: &mut Session, settings: &AlertSettings) -> Result<()> {
        self.unannounced.widen_on_a_new_day(session).await?;
        alerts::raise(session, settings, &self.unannounced).await
    }

    /// For the sink of a study, whose rows commit with those of the whole.
    #[doc(hidden)]
    pub async fn end_epoch(&mut self, session: &mut Session) -> Result<()> {
        for table in self.tables.values_mut() {
            table.analyze_if_grown(session).await?;
        }
        Ok(())
    }

    /// Commits the epoch's facts and results. With `announce`, it also logs how the top 10s differ from those last
    /// announced.
    pub async fn commit(&mut self, session: &mut Session, announce: bool) -> Result<()> {
        self.prepare_commit(session, announce).await?;
        session.commit().await
    }

    /// All of `commit` but its last step, which is the session's.
    #[doc(hidden)]
    pub async fn prepare_commit(&mut self, session: &mut Session, announce: bool) -> Result<()> {
        self.end_epoch(session).await?;
        if announce {
            let statement = tubeflow_sql::ANNOUNCE.replace("{is_changed}", &self.unannounced.condition());
            session.write(Form::Script, &statement, &[]).await?;
            self.unannounced.clear();
        }
        Ok(())
    }
}

pub(crate) fn no_such_table(name: &str) -> Error {
    Error::new(format!("there is no table results.{name}"))
        .hint("a new analysis needs a migration that creates its table")
}

use std::collections::BTreeMap;

use tubeflow_database::{Form, Session};
use tubeflow_events::{Changes, Error, Result};

use crate::table::Table;

/// The result tables, once they agree with the dataflow. From then on only changed rows are written.
pub struct Sink {
    pub(crate) tables: BTreeMap<String, Table>,
}

impl Sink {
    pub async fn write(&mut self, session: &mut Session, changes: Changes) -> Result<()> {
        let table = self.tables.get_mut(&changes.table).ok_or_else(|| no_such_table(&changes.table))?;
        table.write(session, changes).await?;
        session.catch_up().await
    }

    /// Commits the epoch's facts and results. With `announce`, it also logs how the top 10s differ from those last
    /// announced.
    pub async fn commit(&mut self, session: &mut Session, announce: bool) -> Result<()> {
        for table in self.tables.values_mut() {
            table.analyze_if_grown(session).await?;
        }
        if announce {
            session.write(Form::Script, tubeflow_sql::ANNOUNCE, &[]).await?;
        }
        session.commit().await
    }
}

pub(crate) fn no_such_table(name: &str) -> Error {
    Error::new(format!("there is no table results.{name}"))
        .hint("a new analysis needs a migration that creates its table")
}

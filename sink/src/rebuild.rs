//! Reconciles the result tables with the first epoch after a start, which gives all of their rows.
//!
//! Nearly always a table holds just those rows. A checksum of each side shows that without a write.

use std::collections::BTreeMap;

use tubeflow_database::copy::CopyBuffer;
use tubeflow_database::internal::Schemas;
use tubeflow_database::spool::{Kept, Spool};
use tubeflow_database::{Form, Session, catalog};
use tubeflow_events::{Changes, Error, Explain, Result, TableShape};

use crate::checksums::{self, Checksums};
use crate::sink::no_such_table;
use crate::table::Table;
use crate::{Sink, fit};

pub struct Rebuild {
    tables: BTreeMap<String, (Table, NewRows)>,
    stored_checksums: Checksums,
    is_whole: bool,
}

/// What the dataflow has given for one table, kept in case the table holds something else.
#[derive(Default)]
struct NewRows {
    spool: Spool,
    chunks: Vec<Kept>,
    checksum: u128,
    count: usize,
}

impl Rebuild {
    /// Fails if one of the dataflow's `shapes` does not fit its table.
    ///
    /// It begins to take the stored tables' checksums, so call it before the stored facts are read.
    pub async fn start(session: &mut Session, shapes: &[TableShape]) -> Result<Self> {
        Self::start_in(session, shapes, &Schemas::WHOLE).await
    }

    /// As `start`, for the whole or for a study. The open transaction must not have changed its rows.
    #[doc(hidden)]
    pub async fn start_in(session: &mut Session, shapes: &[TableShape], schemas: &Schemas) -> Result<Self> {
        let schema = schemas.like("results");
        let stored = session.query(async |connection| catalog::relations(connection, &schema).await).await?;
        for shape in shapes {
            fit::check(shape, stored.get(shape.table).ok_or_else(|| no_such_table(shape.table))?)?;
        }
        let tables = stored.into_iter().map(|(name, columns)| {
            let table = Table::new(&schema, &name, columns);
            (name, (table, NewRows::default()))
        });
        let tables: BTreeMap<_, _> = tables.collect();
        let names = tables.values().map(|(table, _)| table.quoted_name.clone()).collect();
        let stored_checksums = Checksums::start(session.database(), names);
        Ok(Self { tables, stored_checksums, is_whole: *schemas == Schemas::WHOLE })
    }

    pub fn add(&mut self, changes: &Changes) -> Result<()> {
        let (table, new) = self.tables.get_mut(&changes.table).ok_or_else(|| no_such_table(&changes.table))?;
        let mut rows = CopyBuffer::default();
        changes.for_each(|_, cells| {
            let start = rows.0.len();
            rows.row(cells, &table.columns);
            new.checksum = checksums::add(new.checksum, &rows.0[start..]);
        });
        new.count += changes.rows;
        new.chunks.push(new.spool.keep(&rows.0));
        Ok(())
    }

    /// Rewrites the rows that differ. They become visible with the sink's first commit.
    pub async fn finish(mut self, session: &mut Session) -> Result<Sink> {
        let mut tables = BTreeMap::new();
        for (name, (mut table, new)) in self.tables {
            match self.stored_checksums.of(session, &table.quoted_name).await? {
                stored if stored == new.checksum => {}
                checksums::OF_NO_ROWS => {
                    table.copied = new.count;
                    new.copy_into(session, &table.quoted_name).await?;
                }
                _ => reconcile(session, &table, new).await?,
            }
            tables.insert(name, table);
        }
        if self.is_whole {
            let note = "update facts.commits \
                set is_stale = false, rebuilt_for_schema = (select max(version) from tubeflow.migrations)";
            session.write(Form::Script, note, &[]).await?;
        }
        Ok(Sink { tables, unannounced: Default::default() })
    }
}

impl NewRows {
    async fn copy_into(self, session: &mut Session, table: &str) -> Result<()> {
        for mut chunk in self.chunks {
            let lost = || Error::new(format!("cannot read the new rows of {table} back")).hint("set another TMPDIR");
            let rows = self.spool.read(&mut chunk).explain(lost)?;
            session.write(Form::Copy, &format!("copy {table} from stdin (format binary)"), &rows).await?;
        }
        Ok(())
    }
}

/// Copies the new rows into a temporary table, and lets Postgres find the differences.
async fn reconcile(session: &mut Session, table: &Table, new: NewRows) -> Result<()> {
    let create =
        format!("create temporary table if not exists {} (like {}) on commit drop", table.copy, table.quoted_name);
    session.write(Form::Script, &create, &[]).await?;
    new.copy_into(session, &table.copy).await?;
    session.write(Form::Script, &table.reconcile, &[]).await
}

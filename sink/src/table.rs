//! Writes the changes of one result table.

use tubeflow_database::catalog::{Attribute, quote};
use tubeflow_database::copy::CopyBuffer;
use tubeflow_database::row_array::RowArray;
use tubeflow_database::{Form, Session};
use tubeflow_events::{Change, Changes, Result, Value};
use tubeflow_sql as sql;

use crate::alerts::Scope;

/// From this many changes on, new rows go by `COPY` and the others by `UPDATE`. Below it, one prepared upsert is faster.
const MANY_ROWS: usize = 200;
/// The planner's statistics are renewed when this many rows, and more than ever before, were copied in.
const ROWS_TO_ANALYZE: usize = 20_000;

pub struct Table {
    /// With its schema.
    pub quoted_name: String,
    /// A temporary table like it. All studies share that, since each table takes locks until the commit.
    pub copy: String,
    pub columns: Vec<Attribute>,
    upsert: String,
    update: String,
    delete: String,
    /// Makes the table equal to `copy`, and empties that.
    pub reconcile: String,
    /// The rows copied in since the start, and that number when the statistics were last renewed.
    pub copied: usize,
    analyzed: usize,
}

impl Table {
    pub fn new(schema: &str, name: &str, columns: Vec<Attribute>) -> Self {
        let [name, copy] = [schema, "pg_temp"].map(|schema| format!("{schema}.{}", quote(name)));
        let list = |is_key: bool, prefix: &str| {
            let chosen = columns.iter().filter(|column| column.is_key == is_key);
            chosen.map(|column| format!("{prefix}{}", column.quoted())).collect::<Vec<_>>().join(", ")
        };
        let fill = |template: &str| {
            template
                .replace("{table}", &name)
                .replace("{copy}", &copy)
                .replace("{keys}", &list(true, ""))
                .replace("{values}", &list(false, ""))
                .replace("{excluded}", &list(false, "excluded."))
                .replace("{old_keys}", &list(true, "old."))
                .replace("{excluded_keys}", &list(true, "excluded."))
        };
        let [upsert, update, delete, reconcile] =
            [sql::UPSERT_RESULTS, sql::UPDATE_RESULTS, sql::DELETE_RESULTS, sql::RECONCILE_RESULTS].map(fill);
        Self { quoted_name: name, copy, columns, upsert, update, delete, reconcile, copied: 0, analyzed: 0 }
    }

    pub async fn write(&mut self, session: &mut Session, changes: Changes, scope: &mut Scope) -> Result<()> {
        let are_many = changes.rows >= MANY_ROWS;
        let (mut inserts, [mut upserts, mut deletes]) = (CopyBuffer::default(), <[RowArray; 2]>::default());
        let region = self.columns.iter().position(|column| column.name == "region");
        changes.for_each(|change, cells| {
            if let Some(Value::Text(region)) = region.map(|place| cells[place]) {
                scope.note_region(region);
            }
            match change {
                Change::Insert if are_many => inserts.row(cells, &self.columns),
                Change::Insert | Change::Update => upserts.push(cells, &self.columns),
                Change::Delete => deletes.push(cells, &self.columns),
            }
            self.copied += usize::from(are_many && change == Change::Insert);
        });
        let (form, upsert) = if are_many { (Form::Replanned, &self.update) } else { (Form::Prepared, &self.upsert) };
        for (form, statement, rows) in [(Form::Replanned, &self.delete, deletes), (form, upsert, upserts)] {
            if let Some(rows) = rows.finish(&self.columns) {
                session.write(form, statement, &rows).await?;
            }
        }
        inserts.send(session, &format!("copy {} from stdin (format binary)", self.quoted_name)).await
    }

    pub async fn analyze_if_grown(&mut self, session: &mut Session) -> Result<()> {
        // A private server may stop before autovacuum gets to it, and a view's plan depends on the key's statistics.
        if self.copied > ROWS_TO_ANALYZE.max(2 * self.analyzed) {
            self.analyzed = self.copied;
            let analyze = format!("analyze {} ({})", self.quoted_name, self.columns[0].quoted());
            session.write(Form::Script, &analyze, &[]).await?;
        }
        Ok(())
    }
}

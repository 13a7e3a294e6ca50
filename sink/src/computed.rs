//! Results that are computed now and then, beside the pipeline.

use sqlx::{AssertSqlSafe, Connection, PgConnection};
use tubeflow_database::catalog::{self, Attribute, quote};
use tubeflow_database::copy::CopyBuffer;
use tubeflow_database::internal::NOTIFY;
use tubeflow_database::{Database, Form, execute};
use tubeflow_events::{Cells, Error, Explain, Result, Row};

/// A table in schema `computed`, with its rows. A row leaves out the last column, its time.
pub type ComputedTable<'a> = (&'a str, Vec<Row>);

/// Replaces the rows of these tables, all at once. They are taken to follow from the facts as those are now.
pub async fn replace_computed(database: &Database, tables: &[ComputedTable<'_>]) -> Result<()> {
    Basis::now(database).await?.store(tables).await
}

/// The commit that a result is computed from. The result is due again after any later one.
pub struct Basis {
    database: Database,
    epoch: i64,
    taken_at: String,
}

impl Basis {
    /// Call it before reading what the result is computed from.
    pub async fn now(database: &Database) -> Result<Self> {
        let last_commit =
            sqlx::query_as("select epoch, to_json(now()) #>> '{}' from analytics.status").persistent(false);
        let (epoch, taken_at) = last_commit
            .fetch_one(&mut database.connect_plain().await?)
            .await
            .explain(|| Error::new(format!("cannot read {database}")).hint("run `tubeflow replay` on it first"))?;
        Ok(Self { database: database.clone(), epoch, taken_at })
    }

    pub async fn store(&self, tables: &[ComputedTable<'_>]) -> Result<()> {
        if self.store_unless_forgotten(tables).await? {
            return Ok(());
        }
        Err(Error::new("a source was forgotten while this was computed, so it is not stored").hint("run it again"))
    }

    /// Stores nothing and returns false if a source has been forgotten since, which the rows may still show.
    pub async fn store_unless_forgotten(&self, tables: &[ComputedTable<'_>]) -> Result<bool> {
        let mut connection = self.database.connect().await?;
        let schema = self.database.schemas().like("computed");
        let replace = async {
            let shapes = catalog::relations(&mut connection, &schema).await?;
            let mut transaction = connection.begin().await?;
            // The lock keeps out `forget` and another such writer, and no reader.
            execute(&mut transaction, Form::Script, &format!("lock {schema}.snapshots in exclusive mode"), &[]).await?;
            let has_forgotten = sqlx::query_scalar("select forgot_in_epoch > $1 from facts.commits").bind(self.epoch);
            if has_forgotten.fetch_one(&mut *transaction).await? {
                return Ok(false);
            }
            for table in tables {
                let columns = shapes.get(table.0).and_then(|columns| columns.split_last());
                self.replace(&mut transaction, table, columns.ok_or(sqlx::Error::RowNotFound)?.1).await?;
            }
            execute(&mut transaction, Form::Script, NOTIFY, &[]).await?;
            transaction.commit().await.map(|()| true)
        };
        replace.await.explain(|| {
            Error::new(format!("cannot store the results in {}", self.database)).hint("use the pipeline's own user")
        })
    }

    async fn replace(
        &self,
        connection: &mut PgConnection,
        (name, rows): &ComputedTable<'_>,
        columns: &[Attribute],
    ) -> sqlx::Result<()> {
        let schema = self.database.schemas().like("computed");
        let (table, mut buffer) = (format!("{schema}.{}", quote(name)), CopyBuffer::default());
        execute(connection, Form::Script, &format!("delete from {table}"), &[]).await?;
        for row in rows {
            let mut cells = Vec::new();
            row.cells(&mut cells);
            buffer.row(&cells, columns);
        }
        let names: Vec<_> = columns.iter().map(Attribute::quoted).collect();
        let copy = format!("copy {table} ({}) from stdin (format binary)", names.join(", "));
        execute(connection, Form::Copy, &copy, &buffer.0).await?;
        let note = format!(
            "with dated as (update {table} set computed_at = $3::timestamptz) \
            insert into {schema}.snapshots values ($1, $2) on conflict (name) do update set epoch = excluded.epoch"
        );
        sqlx::query(AssertSqlSafe(note)).bind(name).bind(self.epoch).bind(&self.taken_at).execute(connection).await?;
        Ok(())
    }
}

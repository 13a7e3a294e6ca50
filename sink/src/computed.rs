//! Results that are computed now and then, beside the pipeline.

use sqlx::{AssertSqlSafe, Connection};
use tubeflow_database::catalog::{self, Attribute, quote};
use tubeflow_database::copy::CopyBuffer;
use tubeflow_database::{Database, Form, execute};
use tubeflow_events::{Cells, Error, Explain, Result, Row};

/// Replaces the rows of tables in schema `computed`, all at once. A row leaves out the last column, its time.
pub async fn replace_computed(database: &Database, tables: &[(&str, Vec<Row>)]) -> Result<()> {
    let mut connection = database.connect().await?;
    let replace = async {
        let shapes = catalog::relations(&mut connection, "computed").await?;
        let mut transaction = connection.begin().await?;
        for (name, rows) in tables {
            let (_, columns) =
                shapes.get(*name).and_then(|columns| columns.split_last()).ok_or(sqlx::Error::RowNotFound)?;
            let table = format!("computed.{}", quote(name));
            // The lock keeps out another such writer, and no reader.
            let clear = format!("lock {table} in exclusive mode; delete from {table}");
            sqlx::raw_sql(AssertSqlSafe(clear)).execute(&mut *transaction).await?;
            let mut buffer = CopyBuffer::default();
            for row in rows {
                let mut cells = Vec::new();
                row.cells(&mut cells);
                buffer.row(&cells, columns);
            }
            let names: Vec<_> = columns.iter().map(Attribute::quoted).collect();
            let copy = format!("copy {table} ({}) from stdin (format binary)", names.join(", "));
            execute(&mut transaction, Form::Copy, &copy, &buffer.0).await?;
        }
        transaction.commit().await
    };
    replace
        .await
        .explain(|| Error::new(format!("cannot store the results in {database}")).hint("use the pipeline's own user"))
}

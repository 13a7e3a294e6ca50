//! Writes the changes of one result table.

use serde_json::{Map, Value as Json};
use sqlx::{AssertSqlSafe, PgConnection};
use tubeflow_events::{Change, Rows, Value};
use tubeflow_sql as sql;

use crate::catalog::{Attribute, quote};
use crate::copy::{CopyBuffer, HEADER};

/// From so many changes on, new rows go by `COPY`. Below it, saving a round trip matters more.
const MANY_ROWS: usize = 200;
const ROWS_PER_STATEMENT: usize = 5_000;
const BYTES_PER_MESSAGE: usize = 1 << 18;

pub struct Table {
    name: String,
    columns: Vec<Attribute>,
    upsert: String,
    delete: String,
    reconcile: String,
}

impl Table {
    pub fn new(name: &str, columns: Vec<Attribute>) -> Self {
        let name = quote(name);
        let list = |is_key: bool, prefix: &str| {
            let chosen = columns.iter().filter(|column| column.is_key == is_key);
            chosen.map(|column| format!("{prefix}{}", column.quoted())).collect::<Vec<_>>().join(", ")
        };
        let fill = |template: &str| {
            template
                .replace("{table}", &name)
                .replace("{keys}", &list(true, ""))
                .replace("{values}", &list(false, ""))
                .replace("{excluded}", &list(false, "excluded."))
        };
        let [upsert, delete, reconcile] = [sql::UPSERT_RESULTS, sql::DELETE_RESULTS, sql::RECONCILE_RESULTS].map(fill);
        Self { name, columns, upsert, delete, reconcile }
    }

    pub async fn apply(&self, connection: &mut PgConnection, rows: &dyn Rows) -> sqlx::Result<()> {
        let by_copy = rows.count() >= MANY_ROWS;
        for json in self.json(rows, |change| change == Change::Delete) {
            // Planned anew each time: a plan kept from when the table was small would scan all of it.
            let delete = sqlx::query(AssertSqlSafe(self.delete.as_str())).persistent(false);
            delete.bind(json).execute(&mut *connection).await?;
        }
        for json in self.json(rows, |change| change == Change::Update || (change == Change::Insert && !by_copy)) {
            sqlx::query(AssertSqlSafe(self.upsert.as_str())).bind(json).execute(&mut *connection).await?;
        }
        if by_copy {
            self.copy_inserts(connection, &format!("results.{}", self.name), rows).await?;
        }
        Ok(())
    }

    /// Makes the table hold exactly `rows`, whatever it held before.
    pub async fn reconcile(&self, connection: &mut PgConnection, rows: &dyn Rows) -> sqlx::Result<()> {
        let create = format!("create temporary table rebuilt (like results.{})", self.name);
        sqlx::raw_sql(AssertSqlSafe(create)).execute(&mut *connection).await?;
        self.copy_inserts(connection, "rebuilt", rows).await?;
        sqlx::raw_sql(AssertSqlSafe(self.reconcile.as_str())).execute(connection).await.map(drop)
    }

    async fn copy_inserts(&self, connection: &mut PgConnection, target: &str, rows: &dyn Rows) -> sqlx::Result<()> {
        let mut copy = connection.copy_in_raw(&format!("copy {target} from stdin (format binary)")).await?;
        let mut buffer = CopyBuffer(HEADER.to_vec());
        let mut cells = Vec::new();
        for index in 0..rows.count() {
            if self.read(rows, index, &mut cells) == Change::Insert {
                buffer.row(&cells, &self.columns);
            }
            if buffer.0.len() >= BYTES_PER_MESSAGE {
                copy.send(std::mem::take(&mut buffer.0)).await?;
            }
        }
        copy.send(buffer.0).await?;
        copy.finish().await.map(drop)
    }

    /// The wanted rows as JSON arrays of objects, each of a size for one statement.
    fn json(&self, rows: &dyn Rows, wanted: impl Fn(Change) -> bool) -> impl Iterator<Item = String> {
        let mut cells = Vec::new();
        let mut objects = (0..rows.count()).filter_map(move |index| {
            let change = self.read(rows, index, &mut cells);
            let fields = self.columns.iter().zip(&cells).map(|(column, cell)| (column.name.clone(), json(*cell)));
            if wanted(change) { Some(Json::Object(fields.collect::<Map<_, _>>())) } else { None }
        });
        std::iter::from_fn(move || {
            let chunk: Vec<Json> = objects.by_ref().take(ROWS_PER_STATEMENT).collect();
            (!chunk.is_empty()).then(|| Json::Array(chunk).to_string())
        })
    }

    fn read<'a>(&self, rows: &'a dyn Rows, index: usize, cells: &mut Vec<Value<'a>>) -> Change {
        cells.clear();
        let change = rows.row(index, cells);
        assert_eq!(cells.len(), self.columns.len(), "the cells of a row of {} are not its columns", self.name);
        change
    }
}

fn json(cell: Value) -> Json {
    match cell {
        Value::Null => Json::Null,
        // As text, since a sum may need more than 64 bits.
        Value::Integer(number) => number.to_string().into(),
        Value::Real(number) => number.into(),
        Value::Text(text) => text.into(),
        Value::Time(time) => time.to_string().into(),
    }
}

//! Reads rows for people, one at a time and as text. What a user has typed is only ever a parameter, unless it is
//! the statement of `tubeflow sql`.

mod compare;
mod compat;
mod follow;
mod graph;
mod search;
mod settings;
mod snapshot;
mod statement;
mod study;
mod suggestions;
mod view;

use std::collections::BTreeMap;

use futures_util::TryStreamExt;
use sqlx::postgres::PgArguments;
use sqlx::{Arguments, AssertSqlSafe, Connection, Encode, PgConnection, Postgres, Row, Type};
use tubeflow_database::Database;
use tubeflow_database::catalog::{self, Attribute, quote};
use tubeflow_database::internal::Schemas;
use tubeflow_events::{Error, Explain, Result};

#[doc(hidden)]
pub use follow::{Difference, Follower};
pub use search::{Search, SortBy};
pub use settings::stored_settings;
pub use snapshot::Snapshot;
pub use view::{Days, Query};

/// Each statement has a transaction and settings of its own, so that nothing of them stays behind in a pooler.
fn begin_statement(schemas: &Schemas) -> String {
    format!(
        "begin isolation level repeatable read read only; set local search_path = {}, public",
        schemas.like("analytics")
    )
}

/// Runs `begin`, which opens a transaction, and then gives that the settings of every reader.
async fn begin_reading(connection: &mut PgConnection, begin: &str) -> sqlx::Result<()> {
    let script = format!("{begin}; {}", tubeflow_sql::internal::READER_SETTINGS);
    sqlx::raw_sql(AssertSqlSafe(script)).execute(connection).await.map(drop)
}

#[derive(Clone)]
pub struct Column {
    pub name: String,
    pub kind: Kind,
}

/// A column's type, and so how its cells are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Integer,
    Decimal,
    /// `true` or `false`.
    Boolean,
    /// A JSON array of texts.
    List,
    /// As `2024-06-03T14:00:00Z`.
    Time,
    Date,
    /// Text that is known to be harmless.
    VideoId,
    Text,
}

impl Kind {
    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Decimal)
    }
}

impl From<(&str, Kind)> for Column {
    fn from((name, kind): (&str, Kind)) -> Self {
        Self { name: name.to_owned(), kind }
    }
}

impl Column {
    fn new(name: &str, type_name: &str) -> Self {
        let kind = match type_name {
            "int2" | "int4" | "int8" => Kind::Integer,
            "float4" | "float8" | "numeric" => Kind::Decimal,
            "bool" => Kind::Boolean,
            "_text" | "text[]" => Kind::List,
            "timestamptz" => Kind::Time,
            "date" => Kind::Date,
            _ => Kind::Text,
        };
        Self { name: name.to_owned(), kind }
    }

    fn as_text(&self) -> String {
        let column = quote(&self.name);
        match self.kind {
            Kind::List => format!("to_json({column})::text"),
            Kind::Time => format!("to_char({column} at time zone 'UTC', 'YYYY-MM-DD\"T\"HH24:MI:SS\"Z\"')"),
            _ => format!("{column}::text"),
        }
    }
}

/// The driver's own text ends with a line of the server's source code, which would pass for a line of the statement.
fn failed(error: sqlx::Error) -> Error {
    let cause = error.as_database_error().map_or_else(|| error.to_string(), |error| error.message().to_owned());
    Error::new("the database could not answer").because(cause)
}

fn as_texts(columns: &[Column]) -> String {
    columns.iter().map(Column::as_text).collect::<Vec<_>>().join(", ")
}

/// A connection, on which a statement is prepared and then read.
pub struct Reader {
    connection: PgConnection,
    schemas: Schemas,
    views: BTreeMap<String, Vec<Column>>,
    columns: Vec<Column>,
    statement: String,
    arguments: PgArguments,
    is_idle: bool,
}

impl Reader {
    pub async fn connect(database: &Database) -> Result<Self> {
        let mut connection = database.connect_plain().await?;
        let views = async {
            begin_reading(&mut connection, &begin_statement(&Schemas::WHOLE)).await?;
            let views = catalog::relations(&mut connection, "analytics").await?;
            sqlx::raw_sql("rollback").execute(&mut connection).await.map(|_| views)
        };
        let views = views.await.explain(|| Error::new(format!("cannot list the views of {database}")))?;
        if views.is_empty() {
            return Err(Error::new(format!("{database} has no results yet")).hint("load some with `tubeflow replay`"));
        }
        let columns = |attributes: Vec<Attribute>| {
            attributes.iter().map(|column| Column::new(&column.name, &column.type_name)).collect()
        };
        let views = views.into_iter().map(|(name, attributes)| (name, columns(attributes))).collect();
        let mut reader = Self {
            connection,
            schemas: Schemas::WHOLE,
            views,
            columns: Vec::new(),
            statement: String::new(),
            arguments: PgArguments::default(),
            is_idle: true,
        };
        reader.choose(database.schemas()).await.map(|()| reader)
    }

    /// From now on it reads this study, or the whole.
    #[doc(hidden)]
    pub async fn choose(&mut self, schemas: &Schemas) -> Result<()> {
        study::require(&mut self.connection, schemas).await.map_err(failed)??;
        self.schemas = schemas.clone();
        Ok(())
    }

    pub fn columns(&self) -> Vec<Column> {
        self.columns.clone()
    }

    /// False while rows of a statement are left unread.
    pub fn is_idle(&self) -> bool {
        self.is_idle
    }

    /// Asks the server.
    #[doc(hidden)]
    pub async fn is_connected(&mut self) -> bool {
        self.connection.ping().await.is_ok()
    }

    /// Calls `visit` with the cells of each row, until it returns false.
    pub async fn read(&mut self, visit: impl FnMut(&[Option<&str>]) -> bool) -> Result<()> {
        self.begin().await?;
        self.read_and_end(visit).await
    }

    async fn read_and_end(&mut self, mut visit: impl FnMut(&[Option<&str>]) -> bool) -> Result<()> {
        // Not kept as a prepared statement, so that it is planned for these very arguments.
        let statement = sqlx::query_with(AssertSqlSafe(self.statement.as_str()), std::mem::take(&mut self.arguments));
        let mut rows = statement.persistent(false).fetch(&mut self.connection);
        while let Some(row) = rows.try_next().await.map_err(failed)? {
            let cells: sqlx::Result<Vec<_>> = (0..row.len()).map(|column| row.try_get_unchecked(column)).collect();
            if !visit(&cells.map_err(failed)?) {
                return Ok(());
            }
        }
        drop(rows);
        self.end().await
    }

    async fn begin(&mut self) -> Result<()> {
        if !self.is_idle {
            self.end().await?;
        }
        self.is_idle = false;
        begin_reading(&mut self.connection, &begin_statement(&self.schemas)).await.map_err(failed)
    }

    async fn end(&mut self) -> Result<()> {
        sqlx::raw_sql("rollback").execute(&mut self.connection).await.map_err(failed)?;
        self.is_idle = true;
        Ok(())
    }

    pub fn view_columns(&self, view: &str) -> Result<Vec<Column>> {
        self.views.get(view).cloned().ok_or_else(|| {
            let names: Vec<_> = self.views.keys().map(String::as_str).collect();
            Error::new(format!("no view is called {view}")).hint(format!("choose from {}", names.join(", ")))
        })
    }

    /// Takes a statement of tubeflow's own, which is written for the whole.
    fn set_statement(&mut self, statement: &str) {
        self.statement = self.schemas.translate(statement);
    }

    /// Adds an argument, and returns its placeholder.
    fn bind<'a>(&mut self, value: impl Encode<'a, Postgres> + Type<Postgres>) -> String {
        self.arguments.add(value).expect("texts and numbers can be encoded");
        format!("${}", self.arguments.len())
    }

    fn limit(&mut self, limit: Option<u64>) -> String {
        format!("limit {}", self.bind(limit.and_then(|limit| i64::try_from(limit).ok())))
    }
}

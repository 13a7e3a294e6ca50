//! Reads a view of schema `analytics`, row by row, as text.

use futures_util::TryStreamExt;
use sqlx::{AssertSqlSafe, PgConnection, Row};
use tubeflow_events::{Error, Explain, Region, Result};

use crate::Database;
use crate::catalog::{self, Attribute, quote};

/// Rows are sorted by those of these columns that the view has.
const ORDER: [&str; 16] = [
    "score",
    "day",
    "region",
    "metric",
    "direction",
    "dimension",
    "category",
    "position",
    "degree",
    "rank",
    "source",
    "line",
    "video_id",
    "observed_at",
    "source_id",
    "target_id",
];

#[derive(Default)]
pub struct Query {
    pub view: String,
    pub category: Option<String>,
    pub region: Option<Region>,
    pub limit: Option<u64>,
}

pub struct Column {
    pub name: String,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Number,
    /// A boolean or a list, written as JSON.
    Json,
    Text,
}

pub struct Reader {
    connection: PgConnection,
    query: Query,
    attributes: Vec<Attribute>,
}

impl Reader {
    pub async fn open(database: &Database, mut query: Query) -> Result<Self> {
        let mut connection = database.connect().await?;
        let views = catalog::relations(&mut connection, "analytics").await;
        let mut views = views.explain(|| Error::new(format!("cannot list the views of {database}")))?;
        if views.is_empty() {
            return Err(Error::new(format!("{database} has no results yet")).hint("load some with `tubeflow replay`"));
        }
        query.view = query.view.trim_start_matches("analytics.").to_owned();
        let Some(attributes) = views.remove(&query.view) else {
            let names: Vec<_> = views.into_keys().collect();
            return Err(Error::new(format!("no view is called {}", query.view))
                .hint(format!("choose from {}", names.join(", "))));
        };
        for (filter, is_given) in [("category", query.category.is_some()), ("region", query.region.is_some())] {
            if is_given && !attributes.iter().any(|attribute| attribute.name == filter) {
                return Err(Error::new(format!("{} has no {filter}", query.view)).hint(format!("leave out --{filter}")));
            }
        }
        Ok(Self { connection, query, attributes })
    }

    pub fn columns(&self) -> Vec<Column> {
        let column = |attribute: &Attribute| Column { name: attribute.name.clone(), kind: kind(attribute) };
        self.attributes.iter().map(column).collect()
    }

    /// Calls `visit` with the cells of each row, until it returns false.
    pub async fn read(mut self, mut visit: impl FnMut(&[Option<&str>]) -> bool) -> Result<()> {
        let failed = || Error::new(format!("cannot read {}", self.query.view));
        let statement = sqlx::query(AssertSqlSafe(self.statement()))
            .bind(&self.query.category)
            .bind(self.query.region.map(|region| region.to_string()))
            .bind(self.query.limit.and_then(|limit| i64::try_from(limit).ok()));
        let mut rows = statement.fetch(&mut self.connection);
        while let Some(row) = rows.try_next().await.explain(failed)? {
            let cells: sqlx::Result<Vec<_>> = (0..row.len()).map(|column| row.try_get_unchecked(column)).collect();
            if !visit(&cells.explain(failed)?) {
                break;
            }
        }
        Ok(())
    }

    fn statement(&self) -> String {
        let cells: Vec<_> = self.attributes.iter().map(as_text).collect();
        let mut statement =
            format!("select {} from analytics.{} v where true", cells.join(", "), quote(&self.query.view));
        if self.query.category.is_some() {
            statement += " and lower(category) = lower($1)";
        }
        if self.query.region.is_some() {
            statement += " and region = $2";
        }
        let order: Vec<_> = ORDER
            .into_iter()
            .filter_map(|name| self.attributes.iter().find(|attribute| attribute.name == name))
            .map(|attribute| match (attribute.name.as_str(), attribute.type_name.as_str()) {
                ("score", _) => "v.score desc".to_owned(),
                (_, "text") => format!("v.{} collate \"C\"", attribute.quoted()),
                _ => format!("v.{}", attribute.quoted()),
            })
            .collect();
        if !order.is_empty() {
            statement += &format!(" order by {}", order.join(", "));
        }
        statement + " limit $3"
    }
}

fn kind(attribute: &Attribute) -> Kind {
    match attribute.type_name.as_str() {
        "int2" | "int4" | "int8" | "float4" | "float8" | "numeric" => Kind::Number,
        name if name == "bool" || name.starts_with('_') => Kind::Json,
        _ => Kind::Text,
    }
}

fn as_text(attribute: &Attribute) -> String {
    let column = attribute.quoted();
    match (kind(attribute), attribute.type_name.as_str()) {
        (Kind::Json, _) => format!("to_json({column})::text"),
        (_, "timestamptz") => format!("to_char({column} at time zone 'UTC', 'YYYY-MM-DD\"T\"HH24:MI:SS\"Z\"')"),
        _ => format!("{column}::text"),
    }
}

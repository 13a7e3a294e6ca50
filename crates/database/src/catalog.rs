//! Asks Postgres for the shape of tables and views, so that it is written only in the migrations.

use std::collections::BTreeMap;

use sqlx::PgConnection;
use sqlx::postgres::types::Oid;

pub struct Attribute {
    pub name: String,
    pub type_name: String,
    pub is_key: bool,
    pub takes_null: bool,
    /// Its type, and that of the whole row.
    pub type_oid: u32,
    pub row_oid: u32,
}

impl Attribute {
    pub fn quoted(&self) -> String {
        quote(&self.name)
    }
}

pub fn quote(identifier: &str) -> String {
    format!("\"{}\"", identifier.replace('"', "\"\""))
}

/// The columns of each table and view in `schema`.
pub async fn relations(connection: &mut PgConnection, schema: &str) -> sqlx::Result<BTreeMap<String, Vec<Attribute>>> {
    let columns = sqlx::query_as(tubeflow_sql::COLUMNS).persistent(false).bind(schema).fetch_all(connection).await?;
    let mut relations: BTreeMap<String, Vec<Attribute>> = BTreeMap::new();
    for (relation, name, type_name, is_key, Oid(type_oid), Oid(row_oid), takes_null) in columns {
        relations.entry(relation).or_default().push(Attribute {
            name,
            type_name,
            is_key,
            takes_null,
            type_oid,
            row_oid,
        });
    }
    Ok(relations)
}

//! The SQL of tubeflow, built into the binary.

use sqlx::SqlSafeStr;
use sqlx::migrate::{Migration, MigrationType, Migrator};

macro_rules! files {
    ($folder:literal: $($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../", $folder, "/", $name, ".sql")))),*]
    };
}

/// A released migration is never edited: a database remembers its checksum.
const MIGRATIONS: &[(&str, &str)] =
    &files!("migrations": "0001_facts", "0002_results", "0003_views", "0004_analyst_views", "0005_communities");

pub fn migrator() -> Migrator {
    let migrations = MIGRATIONS.iter().zip(1..).map(|(&(name, sql), version)| {
        Migration::new(version, name.into(), MigrationType::Simple, sql.into_sql_str(), false)
    });
    let mut migrator = Migrator::with_migrations(migrations.collect());
    // The default table may belong to another program that uses the same database.
    migrator.create_schema("tubeflow");
    migrator.dangerous_set_table_name("tubeflow.migrations");
    migrator
}

macro_rules! statements {
    ($($constant:ident = $name:literal,)*) => {
        $(pub const $constant: &str = include_str!(concat!("../statements/", $name, ".sql"));)*
    };
}

statements! {
    ADD_REJECTS = "add_rejects",
    ADD_SOURCE = "add_source",
    COLUMNS = "columns",
    COPY_OBSERVATIONS = "copy_observations",
    COPY_TEXTS = "copy_texts",
    DELETE_RESULTS = "delete_results",
    DELETE_UNUSED_TEXTS = "delete_unused_texts",
    EXPIRE_OBSERVATIONS = "expire_observations",
    GRAPH_ROWS = "graph_rows",
    NEXT_EXPIRY = "next_expiry",
    READ_OBSERVATIONS = "read_observations",
    READ_OFFSETS = "read_offsets",
    READ_TEXTS = "read_texts",
    RECONCILE_RESULTS = "reconcile_results",
    SAVE_OFFSETS = "save_offsets",
    SEARCH = "search",
    TAKE_LOCK = "take_lock",
    TAKE_OUTDATED_TEXTS = "take_outdated_texts",
    UPSERT_RESULTS = "upsert_results",
}

//! The SQL of tubeflow, built into the binary. `migrator` is its interface; the statements change with the schema.

mod views;

use sqlx::SqlSafeStr;
use sqlx::migrate::{Migration, MigrationType, Migrator};

macro_rules! files {
    ($folder:literal: $($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../", $folder, "/", $name, ".sql")))),*]
    };
}

/// A released migration is never edited: a database remembers its checksum.
const MIGRATIONS: &[(&str, &str)] = &files!(
    "migrations":
    "0001_facts",
    "0002_results",
    "0003_views",
    "0004_analyst_views",
    "0005_communities",
    "0006_commits_and_events",
    "0007_repeated_streams",
    "0008_channel_medians",
    "0009_chart_positions",
    "0010_current_reading",
    "0011_source_contents",
    "0012_declared_languages",
    "0013_topics",
    "0014_local_hits",
    "0015_distinctive_keywords",
    "0016_term_trends",
    "0017_alerts",
    "0018_side_facts",
    "0019_growth",
    "0020_channels",
    "0021_video_changes",
    "0022_alert_addresses",
    "0023_replica_identity",
    "0024_view_curves",
    "0025_comments",
    "0026_unchanged_input",
    "0027_vacuum_facts_sooner",
    "0028_previous_uploads",
    "0029_partial_sources",
    "0030_computed_snapshots",
    "0031_alert_sensitivity",
    "0032_unfinished_upgrades",
    "0033_views_in_files",
    "0034_uploads",
    "0035_rough_figures",
    "0036_studies",
    "0037_network",
    "0038_rules",
    "0039_stories",
    "0040_stale_results",
);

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
    ADD_ALERTS = "alerts/add",
    ADD_REJECTS = "add_rejects",
    ADD_SOURCES = "add_sources",
    ANNOUNCE = "announce",
    BACKEND_STATE = "backend_state",
    COLUMNS = "columns",
    COMMUNITIES_ARE_DUE = "communities_are_due",
    COPY_TEXTS = "copy_texts",
    COUNT_TEXT_USES = "count_text_uses",
    DELETE_RESULTS = "delete_results",
    DELETE_TEXTS = "delete_texts",
    EARLY_READINGS = "early_readings",
    END_BACKEND = "end_backend",
    EXPIRE_ALERTS = "alerts/expire",
    EXTEND_ALERTS = "alerts/extend",
    FIND_ORIGINAL = "find_original",
    FORECAST_IS_DUE = "forecast_is_due",
    FORGET_SOURCES = "forget_sources",
    GRANT_READER = "grant_reader",
    GRAPH_ROWS = "graph_rows",
    HISTORY = "history",
    INDEX_OBSERVATIONS = "index_observations",
    LIST_COLUMNS = "list_columns",
    LIST_SOURCES = "list_sources",
    LIST_VIEWS = "list_views",
    NOTE_CONTENTS = "note_contents",
    PAGE_STATUS = "page_status",
    READ_ALERTS = "alerts/read",
    READ_COMPLETE_SOURCES = "read_complete_sources",
    READ_EARLIER_FILES = "read_earlier_files",
    READ_OFFSETS = "read_offsets",
    READ_STAMPS = "read_stamps",
    READ_TEXTS = "read_texts",
    RECENT_ALERTS = "alerts/recent",
    RECONCILE_RESULTS = "reconcile_results",
    SAVE_OFFSETS = "save_offsets",
    SAVE_STAMPS = "save_stamps",
    SEARCH = "search",
    SEARCH_PHRASES = "search_phrases",
    STORIES_OF_OUTPERFORMERS = "alerts/stories_of_outperformers",
    STORIES_OF_TOPICS = "alerts/stories_of_topics",
    STORIES_OF_VIDEOS = "alerts/stories_of_videos",
    STORIES_OF_WATCHES = "alerts/stories_of_watches",
    TAKE_LOCK = "take_lock",
    TAKE_OUTDATED_TEXTS = "take_outdated_texts",
    TERM_TREND = "term_trend",
    TITLED_VIDEOS = "titled_videos",
    TREND_SIGNALS = "trend_signals",
    TRIM_LOGS = "trim_logs",
    UPDATE_RESULTS = "update_results",
    UPSERT_RESULTS = "upsert_results",
    VIEW_FORECASTS_ARE_DUE = "view_forecasts_are_due",
    WRITER_SETTINGS = "writer_settings",
}

// Version 0.1.1 has released these, and tubeflow itself does not use them.
statements! {
    COUNT_FACTS = "compat/count_facts",
    DELETE_OBSERVATIONS = "compat/delete_observations",
    END_OF_EXPIRING_BATCH = "compat/end_of_expiring_batch",
    NEXT_EXPIRY = "compat/next_expiry",
}

/// What tubeflow's crates share with each other. It is no interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::views::files as view_files;

    statements! {
        ADD_SOURCE_PATHS = "add_source_paths",
        ADD_UNNAMED_SOURCES = "add_unnamed_sources",
        ALERTS_IN_DOUBT = "alerts/in_doubt",
        CLEAR_COMPUTED = "clear_computed",
        CORRECT_ALERTS = "alerts/correct",
        DELETE_ALERTS = "alerts/delete",
        DELETE_FACTS = "delete_facts",
        DELIVERY_BEGIN = "delivery/begin",
        DELIVERY_CLAIM = "delivery/claim",
        DELIVERY_READ = "delivery/read",
        EXPLAIN = "explain",
        EXPLAIN_SUMMARY = "explain_summary",
        FORGET_SOURCE_PATHS = "forget_source_paths",
        GRANT_NEW_FUNCTIONS = "grant_new_functions",
        LAST_READINGS = "alerts/last_readings",
        READER_SETTINGS = "reader_settings",
        READY_CATEGORY_JUMP = "rules/ready/category_jump",
        READY_COUNT = "rules/ready/count",
        READY_LEADER = "rules/ready/leader",
        READY_SPEED = "rules/ready/speed",
        READY_SUBSCRIBERS = "rules/ready/subscribers",
        READY_TERM = "rules/ready/term",
        READY_TOP_10 = "rules/ready/top_10",
        RULE_ADD = "rules/add",
        RULE_BEGIN = "rules/begin",
        RULE_CLOCKS = "rules/clocks",
        RULE_FORBIDDEN_PARTS = "rules/forbidden_parts",
        RULE_NOTE_LOOK = "rules/note_look",
        RULE_RAISE = "rules/raise",
        RULE_READ_ALL = "rules/read_all",
        RULE_READS = "rules/reads",
        RULE_STORE_KEYS = "rules/store_keys",
        RULE_WRITES = "rules/writes",
        STUDY_ADD = "studies/add",
        STUDY_ADD_SOURCES = "studies/add_sources",
        STUDY_DEFINE = "studies/define",
        STUDY_DEPENDENTS = "studies/dependents",
        STUDY_GRANT = "studies/grant",
        STUDY_INDEX_FACTS = "studies/index_facts",
        STUDY_LIST = "studies/list",
        STUDY_READ_ALL = "studies/read_all",
        STUDY_READ_CHANNELS = "studies/read_channels",
        STUDY_READ_SOURCES = "studies/read_sources",
        STUDY_READ_VIDEOS = "studies/read_videos",
        STUDY_SIGHTED = "studies/sighted",
        VERIFY_CHART_POSITIONS = "verify/chart_positions",
        VERIFY_LINKS = "verify/links",
        VERIFY_READINGS = "verify/readings",
        VERIFY_VIDEOS = "verify/videos",
        WHAT_IS_STORED = "what_is_stored",
        WITH_REPEATS = "with_repeats",
    }
}

//! The table of each kind of fact, and its rows. A fact read back equals the one that was stored, or it could not be
//! retracted.

use std::sync::LazyLock;

use tubeflow_database::copy::{CopyBuffer, fields};
use tubeflow_events::SourceId;
use tubeflow_events::internal::{Absence, ChannelReading, ChartPosition, DeclaredLanguage, Fact, StatedFormat};

use crate::columns::{Columns, Damaged, Field, damaged};
use crate::fingerprint::Recipe;
use crate::known::Digest;
use crate::observation_row;

pub const OBSERVATIONS: &str = "observations";

/// A row starts with these columns. The others are its *content*.
const ORIGIN: [&str; 2] = ["fingerprint", "source_id"];

pub struct Table {
    /// In schema `facts`.
    pub name: &'static str,
    columns: Vec<&'static str>,
    /// Their names between commas.
    pub column_list: String,
    pub recipe: Recipe,
    read: Read,
}

type Read = fn(SourceId, &mut Columns) -> Result<Row, Damaged>;

pub struct Row {
    pub fact: Fact,
    /// Names a row of `facts.texts`, which has an observation's tags, wording and mentioned links.
    pub text: Option<Digest>,
}

macro_rules! tables {
    ($($variant:ident($type:ident) in $name:literal: $($field:ident),*;)*) => {
        pub static TABLES: LazyLock<Vec<Table>> = LazyLock::new(|| vec![
            Table::new(OBSERVATIONS, &observation_row::columns(), |source, columns| {
                observation_row::read(source, columns).map(|(observation, text)| Row { fact: observation.into(), text })
            }),
            $(Table::new($name, &[$(column_of(stringify!($field))),*], |source, columns| {
                Ok(Row { fact: $type { source, $($field: columns.take()?),* }.into(), text: None })
            })),*
        ]);

        /// Writes a row's content, and gives the name of its table.
        fn write_content(Row { fact, text }: &Row, content: &mut CopyBuffer) -> &'static str {
            match fact {
                Fact::Observation(observation) => {
                    observation_row::write(observation, *text, content);
                    OBSERVATIONS
                }
                $(Fact::$variant(fact) => {
                    $(fact.$field.put(content);)*
                    $name
                })*
            }
        }
    };
}

// Each field but the source is stored in the column that `column_of` names.
tables! {
    Position(ChartPosition) in "chart_positions": video, at, region, category, rank, expires_at;
    Language(DeclaredLanguage) in "declared_languages": video, at, language, expires_at;
    Format(StatedFormat) in "stated_formats": video, at, format, expires_at;
    Absence(Absence) in "absences": video, at, expires_at;
    Channel(ChannelReading) in "channel_readings": channel_id, channel, at, subscribers, views, videos, expires_at;
}

fn column_of(field: &'static str) -> &'static str {
    match field {
        "video" => "video_id",
        "at" => "observed_at",
        _ => field,
    }
}

impl Row {
    /// Replaces `content` with its own, and gives its table.
    pub fn encode(&self, content: &mut CopyBuffer) -> &'static Table {
        content.0.clear();
        let name = write_content(self, content);
        TABLES.iter().find(|table| table.name == name).expect("each kind of fact has a table")
    }
}

impl Table {
    fn new(name: &'static str, content: &[&'static str], read: Read) -> Self {
        let columns = [&ORIGIN, content].concat();
        Self { name, column_list: columns.join(", "), columns, recipe: Recipe::new(name, content), read }
    }

    pub fn is_about_videos(&self) -> bool {
        self.columns.contains(&"video_id")
    }

    /// Adds a row to those that are to be copied in.
    pub fn write(&self, rows: &mut CopyBuffer, fingerprint: Digest, source: SourceId, content: &CopyBuffer) {
        rows.start_row(self.columns.len());
        fingerprint.put(rows);
        source.put(rows);
        rows.0.extend_from_slice(&content.0);
    }

    /// Reads a row and its fingerprint.
    pub fn decode(&self, row: &[u8]) -> sqlx::Result<(Digest, Row)> {
        let columns = &mut Columns(&mut self.columns.iter().copied().zip(fields(row)));
        let mut read = || Ok((columns.take()?, (self.read)(columns.take()?, columns)?));
        read().map_err(|column: Damaged| {
            damaged(&format!("a row of facts.{} has a damaged {column}; restore a backup", self.name))
        })
    }
}

/// A statement for each table, with `{table}` filled in, as one union.
pub fn union_of(statement: &str) -> String {
    let parts = TABLES.iter().map(|table| format!("({})", statement.replace("{table}", table.name)));
    parts.collect::<Vec<_>>().join(" union all ")
}

//! Turns the tables of a SQLite database into CSV.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use rusqlite::Connection;
use rusqlite::types::ValueRef;
use tempfile::TempDir;

use super::obstacle::no_temporary_file;
use crate::text::number_text;

/// A view may take for ever to compute, and a virtual table needs code that is not here.
const TABLES: &str = "select name from sqlite_schema \
    where type = 'table' and name not like 'sqlite\\_%' escape '\\' and sql not like 'create virtual%' order by name";

/// A copy, so that the user's file is neither locked nor changed.
pub struct Database {
    connection: Connection,
    _folder: TempDir,
}

/// The write-ahead log beside a database, if that has rows which are not in the database's own file yet.
pub fn log_of(database: &Path) -> Option<PathBuf> {
    let mut log = database.as_os_str().to_owned();
    log.push("-wal");
    fs::metadata(&log).is_ok_and(|file| file.is_file() && file.len() > 0).then(|| log.into())
}

impl Database {
    pub fn copy_of(mut bytes: impl Read, log: Option<&Path>) -> io::Result<Self> {
        let folder = TempDir::new().map_err(|cause| no_temporary_file("a database", cause))?;
        let path = folder.path().join("copy");
        io::copy(&mut bytes, &mut File::create(&path)?)?;
        if let Some(log) = log {
            io::copy(&mut File::open(log)?, &mut File::create(folder.path().join("copy-wal"))?)?;
        }
        let connection = Connection::open(path).map_err(io::Error::other)?;
        Ok(Self { connection, _folder: folder })
    }

    pub fn table_names(&self) -> io::Result<Vec<String>> {
        let names = || self.connection.prepare(TABLES)?.query_map([], |row| row.get(0))?.collect::<Result<_, _>>();
        names().map_err(io::Error::other)
    }

    /// Writes nothing for a table without rows.
    pub fn write_csv(&self, table: &str, out: impl Write) -> io::Result<()> {
        let query = format!("select * from \"{}\"", table.replace('"', "\"\""));
        let mut statement = self.connection.prepare(&query).map_err(io::Error::other)?;
        let mut header = Some(Vec::from_iter(statement.column_names().map(str::to_owned)));
        let (width, mut csv) = (statement.column_count(), csv::Writer::from_writer(out));
        let mut rows = statement.query([]).map_err(io::Error::other)?;
        while let Some(row) = rows.next().map_err(io::Error::other)? {
            header.take().map(|names| csv.write_record(names)).transpose()?;
            csv.write_record((0..width).map(|place| text(row.get_ref_unwrap(place))))?;
        }
        csv.flush()
    }
}

fn text(value: ValueRef) -> String {
    match value {
        ValueRef::Null => String::new(),
        ValueRef::Integer(number) => number.to_string(),
        ValueRef::Real(number) => number_text(number),
        ValueRef::Text(bytes) => String::from_utf8_lossy(bytes).into_owned(),
        ValueRef::Blob(bytes) => str::from_utf8(bytes).unwrap_or_default().to_owned(),
    }
}

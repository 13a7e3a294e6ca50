//! The statements of the open transaction, kept so that it can be made again on a new connection.
//!
//! They may also wait here. A load then reaches the dataflow as fast as it is parsed, and Postgres
//! stores the facts while the dataflow computes.

use std::borrow::Cow;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

use sqlx::{AssertSqlSafe, PgConnection};

use crate::copy::HEADER;

/// Beyond so many bytes, data waits in a temporary file.
const IN_MEMORY: usize = 4 << 20;
const MOST_AHEAD: usize = 400 << 20;

#[derive(Clone, Copy)]
pub enum Form {
    /// One or more statements without data.
    Script,
    /// The data is a JSON text, for `$1`.
    Json,
    /// As `Json`, but planned anew each time: a plan kept from when a table was small would scan all of it.
    ReplannedJson,
    /// The data is rows in the binary format of `COPY`.
    Copy,
}

pub async fn execute(connection: &mut PgConnection, form: Form, statement: &str, data: &[u8]) -> sqlx::Result<()> {
    match form {
        Form::Script => sqlx::raw_sql(AssertSqlSafe(statement)).execute(connection).await.map(drop),
        Form::Json | Form::ReplannedJson => {
            let query = sqlx::query(AssertSqlSafe(statement)).persistent(matches!(form, Form::Json));
            query.bind(String::from_utf8_lossy(data)).execute(connection).await.map(drop)
        }
        Form::Copy => {
            let mut copy = connection.copy_in_raw(statement).await?;
            copy.send(HEADER).await?;
            copy.send(data).await?;
            copy.finish().await.map(drop)
        }
    }
}

enum Data {
    Held(Vec<u8>),
    Filed {
        start: u64,
        length: usize,
    },
    /// The temporary file failed. The bytes serve once, which is enough unless the transaction fails too.
    Unfiled(Option<Vec<u8>>, String),
}

#[derive(Default)]
pub struct Journal {
    steps: Vec<(Form, String, Data)>,
    /// The number of steps that have run, and the bytes of those that have not.
    done: usize,
    ahead: usize,
    held: usize,
    file: Option<File>,
    filed: u64,
}

impl Journal {
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn push(&mut self, form: Form, statement: &str, bytes: &[u8]) {
        let data = if self.held + bytes.len() <= IN_MEMORY {
            self.held += bytes.len();
            Data::Held(bytes.to_vec())
        } else {
            self.file(bytes).unwrap_or_else(|error| Data::Unfiled(Some(bytes.to_vec()), error.to_string()))
        };
        self.ahead += bytes.len();
        self.steps.push((form, statement.to_owned(), data));
    }

    /// Runs the next statement that this connection has not, and tells whether there was one.
    pub async fn run_next(&mut self, connection: &mut PgConnection) -> sqlx::Result<bool> {
        let lost = |cause: String| {
            sqlx::Error::Configuration(format!("the transaction could not be kept in TMPDIR: {cause}").into())
        };
        let Some((form, statement, data)) = self.steps.get_mut(self.done) else { return Ok(false) };
        let bytes = match data {
            Data::Held(bytes) => Cow::Borrowed(&bytes[..]),
            Data::Filed { start, length } => {
                let mut bytes = vec![0; *length];
                self.file
                    .iter()
                    .try_for_each(|file| file.read_exact_at(&mut bytes, *start))
                    .map_err(|error| lost(error.to_string()))?;
                Cow::Owned(bytes)
            }
            Data::Unfiled(bytes, cause) => Cow::Owned(bytes.take().ok_or_else(|| lost(cause.clone()))?),
        };
        execute(connection, *form, statement, &bytes).await?;
        self.done += 1;
        self.ahead = self.ahead.saturating_sub(bytes.len());
        Ok(true)
    }

    /// For a new connection.
    pub fn rewind(&mut self) {
        self.done = 0;
    }

    /// Whether the database should catch up before more is added.
    pub fn is_far_ahead(&self) -> bool {
        self.ahead > MOST_AHEAD || matches!(self.steps.last(), Some((.., Data::Unfiled(Some(_), _))))
    }

    fn file(&mut self, bytes: &[u8]) -> io::Result<Data> {
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
        self.file.insert(file).write_all_at(bytes, self.filed)?;
        self.filed += bytes.len() as u64;
        Ok(Data::Filed { start: self.filed - bytes.len() as u64, length: bytes.len() })
    }
}

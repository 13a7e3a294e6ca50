//! The statements of the open transaction, kept so that it can be made again on a new connection.

use std::borrow::Cow;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

use sqlx::{AssertSqlSafe, PgConnection};

use crate::copy::HEADER;

/// Beyond so many bytes, data waits in a temporary file.
const IN_MEMORY: usize = 4 << 20;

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
    /// The temporary file failed. That matters only if the transaction does too.
    Lost(String),
}

#[derive(Default)]
pub struct Journal {
    steps: Vec<(Form, String, Data)>,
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
            self.file(bytes).unwrap_or_else(|error| Data::Lost(error.to_string()))
        };
        self.steps.push((form, statement.to_owned(), data));
    }

    pub async fn replay(&self, connection: &mut PgConnection) -> sqlx::Result<()> {
        let lost = |cause: String| {
            sqlx::Error::Configuration(format!("the transaction could not be kept in TMPDIR: {cause}").into())
        };
        for (form, statement, data) in &self.steps {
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
                Data::Lost(cause) => return Err(lost(cause.clone())),
            };
            execute(connection, *form, statement, &bytes).await?;
        }
        Ok(())
    }

    fn file(&mut self, bytes: &[u8]) -> io::Result<Data> {
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
        self.file.insert(file).write_all_at(bytes, self.filed)?;
        self.filed += bytes.len() as u64;
        Ok(Data::Filed { start: self.filed - bytes.len() as u64, length: bytes.len() })
    }
}

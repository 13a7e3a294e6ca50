//! The statements of the open transaction, kept so that it can be made again on a new connection.
//!
//! They may also wait here, so that Postgres stores a change's facts while the dataflow computes.

use sqlx::{AssertSqlSafe, PgConnection};

use crate::copy::HEADER;
use crate::row_array::Binary;
use crate::spool::{Kept, Spool};

#[derive(Clone, Copy)]
pub enum Form {
    /// One or more statements without data.
    Script,
    /// The data is `$1`, in the binary format of its type. For JSON that is its text.
    Prepared,
    /// The same, but planned anew each time: a plan kept from when a table was small would scan all of it.
    Replanned,
    /// The data is rows in the binary format of `COPY`.
    Copy,
}

pub async fn execute(connection: &mut PgConnection, form: Form, statement: &str, data: &[u8]) -> sqlx::Result<()> {
    match form {
        Form::Script => sqlx::raw_sql(AssertSqlSafe(statement)).execute(connection).await.map(drop),
        Form::Prepared | Form::Replanned => {
            let query = sqlx::query(AssertSqlSafe(statement)).persistent(matches!(form, Form::Prepared));
            query.bind(Binary(data)).execute(connection).await.map(drop)
        }
        Form::Copy => {
            let mut copy = connection.copy_in_raw(statement).await?;
            copy.send(HEADER).await?;
            copy.send(data).await?;
            copy.finish().await.map(drop)
        }
    }
}

#[derive(Default)]
pub struct Journal {
    steps: Vec<(Form, String, Kept)>,
    /// The number of steps that have run.
    done: usize,
    spool: Spool,
}

impl Journal {
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn push(&mut self, form: Form, statement: &str, bytes: &[u8]) {
        self.steps.push((form, statement.to_owned(), self.spool.keep(bytes)));
    }

    /// Runs the next statement that this connection has not, and tells whether there was one.
    pub async fn run_next(&mut self, connection: &mut PgConnection) -> sqlx::Result<bool> {
        let lost =
            |cause| sqlx::Error::Configuration(format!("the transaction could not be kept in TMPDIR: {cause}").into());
        let Some((form, statement, data)) = self.steps.get_mut(self.done) else { return Ok(false) };
        execute(connection, *form, statement, &self.spool.read(data).map_err(lost)?).await?;
        self.done += 1;
        Ok(true)
    }

    /// For a new connection.
    pub fn rewind(&mut self) {
        self.done = 0;
    }

    /// Whether the last statement should run at once, since it takes memory until it has.
    pub fn is_urgent(&self) -> bool {
        matches!(self.steps.last(), Some((.., Kept::Unfiled(Some(_), _))))
    }
}

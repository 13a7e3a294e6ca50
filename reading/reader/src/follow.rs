//! Follows a view from commit to commit.

use std::collections::HashMap;
use std::time::Duration;

use tubeflow_database::Database;
use tubeflow_database::internal::Commits;
use tubeflow_events::Result;

use crate::{Days, Query, Reader, failed};

/// For the commits whose notifications do not arrive.
const LOOK_EVERY: Duration = Duration::from_secs(1);

type Row = Vec<Option<String>>;

/// It reads the view again after each commit, and compares. Commits that come meanwhile are taken together.
pub struct Follower {
    reader: Reader,
    commits: Commits,
    query: Query,
    days: Days,
    epoch: Option<i64>,
    rows: Vec<Row>,
}

pub struct Difference {
    pub epoch: i64,
    /// Each in the view's order. A row that has changed is in both.
    pub gone: Vec<Row>,
    pub come: Vec<Row>,
}

impl Follower {
    pub async fn new(database: &Database, reader: Reader, query: Query, days: Days) -> Self {
        Self { reader, commits: Commits::of(database).await, query, days, epoch: None, rows: Vec::new() }
    }

    /// The first has all rows. Each later one waits for a commit, and may be empty.
    pub async fn next(&mut self) -> Result<Difference> {
        while self.epoch.is_some()
            && !self.commits.wait(LOOK_EVERY).await
            && Some(self.read_epoch().await?) == self.epoch
        {}
        let Query { view, filters, limit } = &self.query;
        self.reader
            .prepare_view_within(Query { view: view.clone(), filters: filters.clone(), limit: *limit }, self.days)?;
        let mut rows = Vec::new();
        self.reader.begin().await?;
        let epoch = self.read_epoch().await?;
        let keep = |cells: &[Option<&str>]| {
            rows.push(cells.iter().map(|cell| cell.map(str::to_owned)).collect());
            true
        };
        self.reader.read_and_end(keep).await?;
        let difference = Difference { epoch, gone: without(&self.rows, &rows), come: without(&rows, &self.rows) };
        (self.epoch, self.rows) = (Some(epoch), rows);
        Ok(difference)
    }

    async fn read_epoch(&mut self) -> Result<i64> {
        let epoch = sqlx::query_scalar("select epoch from analytics.status").persistent(false);
        epoch.fetch_one(&mut self.reader.connection).await.map_err(failed)
    }
}

/// Equal rows count one by one.
fn without(rows: &[Row], others: &[Row]) -> Vec<Row> {
    let mut left: HashMap<&Row, usize> = HashMap::new();
    others.iter().for_each(|row| *left.entry(row).or_default() += 1);
    let mut unmatched = Vec::new();
    for row in rows {
        match left.get_mut(row) {
            Some(count @ 1..) => *count -= 1,
            _ => unmatched.push(row.clone()),
        }
    }
    unmatched
}

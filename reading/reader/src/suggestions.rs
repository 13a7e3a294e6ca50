//! What to say when a filter matches nothing.

use tubeflow_database::catalog::quote;
use tubeflow_events::{Result, printable};

use super::Reader;
use super::view::DATING_COLUMNS;

const MOST_SUGGESTED: usize = 12;

impl Reader {
    /// The values of a view's column that are most like `wanted`, in a sentence. `None` if it has that very value, or none.
    pub async fn suggest_values(&mut self, view: &str, column: &str, wanted: &str) -> Result<Option<String>> {
        let statement = format!(
            "select value, lower(value) = lower($1) from (select distinct {}::text as value from analytics.{}) v \
             where value is not null \
             order by 2 desc, strpos(lower(value), lower($1)) = 0, left(lower(value), 3) <> left(lower($1), 3), length(value), value \
             limit {MOST_SUGGESTED}",
            quote(column),
            quote(view)
        );
        let rows = self.all_rows(&statement, vec![wanted.to_owned()]).await?;
        let values: Vec<_> = rows.iter().map(|row| printable(&row[0])).collect();
        let is_missing = rows.first().is_some_and(|row| row[1] == "false");
        Ok(is_missing.then(|| format!("{view} has no {column} {}; try {}", printable(wanted), values.join(", "))))
    }

    /// The days that a view covers, in a sentence.
    pub async fn suggest_days(&mut self, view: &str) -> Result<Option<String>> {
        let columns = self.view_columns(view)?;
        let Some(column) = DATING_COLUMNS.iter().find(|name| columns.iter().any(|column| column.name == **name)) else {
            return Ok(None);
        };
        let statement = format!(
            "select min({column})::date, max({column})::date from analytics.{} having count({column}) > 0",
            quote(view)
        );
        let rows = self.all_rows(&statement, Vec::new()).await?;
        Ok(rows.first().map(|days| format!("{view} runs from {} to {}", days[0], days[1])))
    }

    async fn all_rows(&mut self, statement: &str, arguments: Vec<String>) -> Result<Vec<Vec<String>>> {
        self.prepare_statement(statement, arguments).await?;
        let mut rows = Vec::new();
        let add = |cells: &[Option<&str>]| {
            rows.push(cells.iter().map(|cell| cell.unwrap_or_default().to_owned()).collect());
            true
        };
        self.read(add).await.map(|()| rows)
    }
}

//! Reminds the user of files that are stored only in part.

use tubeflow_database::Database;
use tubeflow_events::{Result, printable};
use tubeflow_reader::Reader;

/// A stream is left out, since an endless one always ends by being cut off.
const FILES: &str =
    "select source, count(*) over () from partial_sources where source <> 'stdin' and source not like '/dev/%' limit 1";

pub async fn warn_if_any(database: &Database) -> Result<()> {
    let mut reader = Reader::connect(database).await?;
    reader.prepare_statement(FILES, Vec::new()).await?;
    let warn = |cells: &[Option<&str>]| {
        let [first, count] = [cells[0], cells[1]].map(Option::unwrap_or_default);
        let which = if count == "1" { " is".to_owned() } else { format!(" is one of {count} sources that are") };
        tracing::warn!(
            "{}{which} stored only in part; unless a load is under way, replay the file, \
             or forget it by the id that `tubeflow query partial_sources` gives",
            printable(first)
        );
        true
    };
    reader.read(warn).await
}

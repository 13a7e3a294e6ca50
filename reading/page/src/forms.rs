//! Answers the forms for searches and patterns. With `count` in the address, the answer is the number of rows.

use std::error::Error as _;
use std::sync::Arc;
use std::time::Duration;

use clap::Parser;
use clap::error::{ContextKind, ContextValue};
use tubeflow_events::{Error, Result, Stop};
use tubeflow_pattern::Pattern;
use tubeflow_queries::{Criteria, Finder};

use crate::answer::{Extent, Table, Values, study_in};
use crate::readers::Readers;

const SHOWN_ROWS: usize = 200;
const PATTERN_TIMEOUT: Duration = Duration::from_secs(20);
/// The flags of `tubeflow search`, each with the name that it has on the page.
const FIELDS: [(&str, &str); 9] = [
    ("category", "Category"),
    ("channel", "Channel"),
    ("video-format", "Format"),
    ("length", "Length"),
    ("views", "Views"),
    ("size", "Size"),
    ("rating", "Rating"),
    ("published", "Published"),
    ("sort", "Order"),
];

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct SearchForm {
    #[command(flatten)]
    criteria: Criteria,
}

fn criteria(values: &Values) -> Result<Criteria> {
    let value =
        |name: &str| values.get(name).map(|value| value.trim().replace('\0', "")).filter(|value| !value.is_empty());
    let flags = FIELDS.iter().filter_map(|(flag, _)| Some(format!("--{flag}={}", value(flag)?)));
    let form = SearchForm::try_parse_from(flags.chain(["--".to_owned()]).chain(value("text"))).map_err(|error| {
        let faulty = if let Some(ContextValue::String(flag)) = error.get(ContextKind::InvalidArg) { flag } else { "" };
        let field = FIELDS.iter().find(|(flag, _)| faulty.starts_with(&format!("--{flag} ")));
        let remedy = error.source().map(ToString::to_string).unwrap_or_default();
        Error::new(format!("{}: {remedy}", field.map_or("The form", |(_, label)| label))).in_usage()
    });
    Ok(form?.criteria)
}

pub async fn search(readers: Arc<Readers>, values: &Values) -> Result<Table> {
    let (criteria, extent) = (criteria(values)?, Extent::asked_for(values, Some(SHOWN_ROWS)));
    let (names, only_counts) = (criteria.names(), values.contains_key("count"));
    let table = readers.with(study_in(values, "study")?, async move |reader| {
        criteria.prepare(reader, (!only_counts).then(|| extent.rows_to_fetch()))?;
        if only_counts {
            reader.count_instead();
        }
        let mut table = Table::read(reader).await?;
        for (column, name) in names.into_iter().filter(|_| table.rows.is_empty()) {
            let advice = reader.suggest_values("videos", column, &name).await?;
            table.notes.extend(advice.map(|advice| advice.replacen("videos has no", "No video has the", 1)));
        }
        Ok(table)
    });
    table.await?.within(extent)
}

/// Stops the search when the browser has stopped waiting for it.
struct StopOnDrop(Stop);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.request();
    }
}

pub async fn pattern(readers: Arc<Readers>, values: &Values) -> Result<Table> {
    let pattern = Pattern::parse(values.get("pattern").map_or("", String::as_str)).map_err(Error::in_usage)?;
    let (condition, only_counts) = (values.get("where").cloned(), values.contains_key("count"));
    let (extent, stop) = (Extent::asked_for(values, Some(SHOWN_ROWS)), Stop::default());
    let _cancel = StopOnDrop(stop.clone());
    let table = readers.with(study_in(values, "study")?, async move |reader| {
        let finder = Finder::new(reader, pattern, condition.as_deref()).map_err(Error::in_usage)?;
        let (mut table, mut count) = (Table { columns: finder.columns.clone(), ..Table::default() }, 0u64);
        let note = |names: &[&str]| {
            count += 1;
            only_counts || table.add(names.iter().copied().map(Some))
        };
        match finder.run((!only_counts).then(|| extent.rows_to_fetch()), PATTERN_TIMEOUT, &stop, note).await {
            Err(error) if extent == Extent::Whole => {
                return Err(Error::new(error.message())
                    .hint("narrow it with Where, or run `tubeflow pattern`")
                    .in_usage());
            }
            outcome => table.notes.extend(outcome.err().map(|error| error.message().to_owned())),
        }
        table.rows.extend(only_counts.then(|| vec![Some(count.to_string())]));
        Ok(table)
    });
    table.await?.within(extent)
}

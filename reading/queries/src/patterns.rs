//! Feeds the stored graph to the pattern matcher.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use tubeflow_events::{Error, Result, Stop, VideoId};
use tubeflow_pattern::{Filter, Matcher, Pattern, Type};
use tubeflow_reader::{Column, Kind, Reader};

/// The first search is over this many videos, and each further one over four times as many.
const FIRST_SEARCH: usize = 4000;

pub struct Finder<'a> {
    reader: &'a mut Reader,
    matcher: Matcher,
    pub columns: Vec<Column>,
}

impl<'a> Finder<'a> {
    pub fn new(reader: &'a mut Reader, pattern: Pattern, condition: Option<&str>) -> Result<Self> {
        let all = reader.node_columns()?;
        let kind = |column: &Column| match column.kind {
            Kind::Integer | Kind::Decimal => Type::Number,
            Kind::Time => Type::Time,
            _ => Type::Text,
        };
        let offered: Vec<_> = all.iter().map(|column| (column.name.as_str(), kind(column))).collect();
        let condition = condition.filter(|text| !text.trim().is_empty());
        let filter = condition.map(|text| Filter::parse(text, &pattern, &offered)).transpose()?.unwrap_or_default();
        reader.prepare_graph(&filter.columns().map(|index| all[index].clone()).collect::<Vec<_>>())?;
        let column = |(name, is_user): (&str, bool)| Column {
            name: name.to_owned(),
            kind: if is_user { Kind::Text } else { Kind::VideoId },
        };
        Ok(Self { reader, columns: pattern.names().map(column).collect(), matcher: Matcher::new(pattern, filter) })
    }

    /// Shows `found` each match, up to `limit` and while it returns true. Blocks its thread.
    pub async fn run(
        mut self,
        limit: Option<u64>,
        timeout: Duration,
        stop: &Stop,
        mut found: impl FnMut(&[&str]) -> bool,
    ) -> Result<()> {
        let (deadline, mut matches) = (Instant::now() + timeout, 0);
        let goes_on = || Instant::now() < deadline && !stop.is_requested();
        let mut has_enough = limit == Some(0);
        let mut found = |names: &[&str]| {
            if !has_enough {
                matches += 1;
                has_enough = !found(names) || Some(matches) == limit;
            }
            if has_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let (mut rows, mut next_search, mut flow) = (0, FIRST_SEARCH, ControlFlow::Continue(()));
        let add = |cells: &[Option<&str>]| {
            if let [Some(id), targets, user, values @ ..] = cells
                && let Some(video) = VideoId::parse(id)
            {
                self.matcher.add(video, targets.unwrap_or_default(), *user, values);
            }
            rows += 1;
            if !goes_on() {
                flow = ControlFlow::Break(());
            } else if rows == next_search && limit.is_some() {
                next_search *= 4;
                flow = self.matcher.search(false, &goes_on, &mut found);
            }
            flow.is_continue()
        };
        let read = tokio::time::timeout_at(deadline.into(), self.reader.read(add)).await.ok().transpose()?;
        let is_whole =
            read.is_some() && flow.is_continue() && self.matcher.search(true, &goes_on, &mut found).is_continue();
        if is_whole || has_enough {
            Ok(())
        } else if stop.is_requested() {
            Err(Error::new(format!("cancelled after {matches} matches")))
        } else {
            Err(Error::new(format!(
                "stopped at the timeout of {timeout:?}, after {matches} matches; there may be more"
            ))
            .hint("narrow it with --where, or pass a longer --timeout"))
        }
    }
}

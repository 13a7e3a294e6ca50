//! Flags of the form `A..B`. Both ends belong to the range, and either may be left out.

use tubeflow_events::Time;
use tubeflow_producer::parse_date;

#[derive(Clone, Copy)]
pub struct Range<T> {
    pub from: Option<T>,
    pub to: Option<T>,
}

impl<T> Default for Range<T> {
    fn default() -> Self {
        Self { from: None, to: None }
    }
}

/// A day at the upper end counts whole.
pub fn of_times(text: &str) -> Result<Range<Time>, &'static str> {
    parse(text, parse_date, |end| Ok(parse_date(end)?.plus(if end.contains(':') { 0 } else { Time::DAY - 1 })))
}

type Parse<T> = fn(&str) -> Result<T, &'static str>;

fn parse<T: PartialOrd>(text: &str, lower: Parse<T>, upper: Parse<T>) -> Result<Range<T>, &'static str> {
    let (from, to) = text.split_once("..").unwrap_or((text, text));
    let end = |text: &str, parse: Parse<T>| (!text.trim().is_empty()).then(|| parse(text.trim())).transpose();
    match (end(from, lower)?, end(to, upper)?) {
        (Some(from), Some(to)) if from > to => Err("the range ends before it starts"),
        (from, to) => Ok(Range { from, to }),
    }
}

//! Reads ranges as users type them.

use tubeflow_events::Time;
use tubeflow_producer::parse_date;

/// `A..B`. Both ends belong to the range, and either may be left out.
pub type Range<T> = [Option<T>; 2];

type Parsed<T> = Result<T, &'static str>;

/// A day at the upper end counts whole.
pub fn time_range(text: &str) -> Parsed<Range<Time>> {
    range(text, parse_date, |end| Ok(parse_date(end)?.plus(if end.contains(':') { 0 } else { Time::DAY - 1 })))
}

pub fn count_range(text: &str) -> Parsed<Range<i64>> {
    let count = |text: &str| text.parse().or_else(|_| number(text).map(|number| number.round() as i64));
    range(text, count, count)
}

pub fn number_range(text: &str) -> Parsed<Range<f64>> {
    range(text, number, number)
}

fn number(text: &str) -> Parsed<f64> {
    let units = [("K", 1e3), ("k", 1e3), ("M", 1e6), ("G", 1e9)];
    let (digits, unit) = units
        .iter()
        .find_map(|(name, unit)| Some((text.trim_end_matches('B').strip_suffix(name)?, *unit)))
        .unwrap_or((text, 1.0));
    let number = digits.replace('_', "").parse::<f64>().ok().filter(|number| number.is_finite());
    number.map(|number| number * unit).ok_or("write a range as 100..2000, 1.5M.. or ..60")
}

fn range<T: PartialOrd>(text: &str, lower: fn(&str) -> Parsed<T>, upper: fn(&str) -> Parsed<T>) -> Parsed<Range<T>> {
    let (from, to) = text.split_once("..").unwrap_or((text, text));
    let end =
        |text: &str, parse: fn(&str) -> Parsed<T>| (!text.trim().is_empty()).then(|| parse(text.trim())).transpose();
    match [end(from, lower)?, end(to, upper)?] {
        [Some(from), Some(to)] if from > to => Err("the range ends before it starts"),
        ends => Ok(ends),
    }
}

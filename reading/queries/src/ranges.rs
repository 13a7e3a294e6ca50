//! Reads ranges as users type them.

use tubeflow_events::Time;
use tubeflow_events::internal::parse_date;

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

/// Here a `B` at the end stands for bytes, and not for a billion.
pub fn size_range(text: &str) -> Parsed<Range<i64>> {
    count_range(&text.replace(['B', 'b'], ""))
}

pub fn number_range(text: &str) -> Parsed<Range<f64>> {
    range(text, number, number)
}

fn number(text: &str) -> Parsed<f64> {
    let units = [("k", 1e3), ("kb", 1e3), ("m", 1e6), ("mb", 1e6), ("g", 1e9), ("gb", 1e9), ("b", 1e9)];
    let text = text.to_lowercase();
    let (digits, unit) =
        units.iter().find_map(|(name, unit)| Some((text.strip_suffix(name)?, *unit))).unwrap_or((&text, 1.0));
    // Any other comma may be a decimal mark.
    let has_groups = digits.split(',').skip(1).all(|group| group.bytes().take_while(u8::is_ascii_digit).count() == 3);
    let number =
        digits.replace(['_', ',', ' '], "").parse::<f64>().ok().filter(|number| has_groups && number.is_finite());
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_may_have_groups_and_units_but_no_decimal_comma() {
        assert_eq!(count_range("10,000..1.5b"), Ok([Some(10_000), Some(1_500_000_000)]));
        assert_eq!(size_range("500B..2 MB"), Ok([Some(500), Some(2_000_000)]));
        assert!(number_range("4,5..").is_err());
    }
}

//! Numbers as spreadsheets and data frames write them.

use jiff::{Span, SpanRelativeTo, Unit};

/// Whether a cell that should hold a number or a date says that it has none.
pub fn is_null(text: &str) -> bool {
    ["", "-", "\\N", "NA", "N/A", "#N/A", "<NA>", "NaN", "NaT", "None", "null"]
        .iter()
        .any(|null| null.eq_ignore_ascii_case(text))
}

/// Whether a cell that should hold a count or a length has none, also in the words of YouTube's own pages.
pub fn is_no_count(text: &str) -> bool {
    is_null(text)
        || ["disabled", "hidden", "unavailable", "live", "upcoming"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// A whole number. `1.234` and `1,234` can only be thousands; `1.000` is too, unless `decimal_mark` says otherwise.
pub fn count(text: &str, decimal_mark: Option<char>) -> Option<i64> {
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    if let Some(magnitude) = text.strip_prefix(['-', '−']).filter(|rest| !rest.starts_with(['-', '−'])) {
        return count(magnitude, decimal_mark).map(|number| -number);
    }
    if let Some((mantissa, exponent)) = text.split_once(['e', 'E']) {
        // Java, and so Gephi, writes an exponent without a sign, and leaves out nothing but zeros.
        let zeros = if exponent.starts_with('+') { "" } else { "000000000000000000" };
        return scientific(
            &format!("{mantissa}{}", if mantissa.contains('.') { zeros } else { "" }),
            exponent.parse().ok()?,
        );
    }
    let without_zeros = || {
        let (whole, zeros) = text.rsplit_once(['.', ','])?;
        (zeros.bytes().all(|digit| digit == b'0')).then(|| whole.parse().ok().or_else(|| grouped(whole)))?
    };
    match zero_decimals(text) {
        Some(mark) if Some(mark) == decimal_mark => without_zeros(),
        _ => grouped(text).or_else(without_zeros),
    }
}

/// The mark in a number that ends in a mark and three zeros.
pub fn zero_decimals(text: &str) -> Option<char> {
    text.strip_suffix("000")?.chars().last().filter(|mark| matches!(mark, '.' | ','))
}

/// Groups of three digits, or of two before the last as in India, with one kind of separator.
fn grouped(text: &str) -> Option<i64> {
    let separator = text.chars().find(|c| !c.is_ascii_digit())?;
    let groups: Vec<_> = text.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let is_grouped = ".,'’ _\u{a0}\u{202f}\u{2009}".contains(separator)
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && middle.iter().all(|group| matches!(group.len(), 2 | 3))
        && last.len() == 3;
    is_grouped.then(|| groups.concat().parse().ok())?
}

/// Takes `1e+06` and `1.234567E6`, but not `1.23E+06`, which a spreadsheet has rounded.
fn scientific(mantissa: &str, exponent: u32) -> Option<i64> {
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    if fraction.is_empty() {
        return whole.parse::<i64>().ok()?.checked_mul(10i64.checked_pow(exponent)?);
    }
    let (digits, beyond) = fraction.split_at_checked(exponent as usize)?;
    beyond.bytes().all(|digit| digit == b'0').then(|| format!("{whole}{digits}").parse().ok())?
}

/// A number from a format with types. Three decimals get a fourth, so that they cannot pass for thousands.
pub fn number_text(number: impl ToString) -> String {
    let text = number.to_string();
    if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) { text + "0" } else { text }
}

pub fn rating(text: &str) -> Option<f64> {
    text.parse().or_else(|_| text.replace(',', ".").parse()).ok()
}

/// As in `1:04:13`.
pub fn clock_text(seconds: i64) -> String {
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// Seconds, from a number, from `PT4M13S`, from `1:04:13` or from `0 days 01:04:13`.
pub fn duration(text: &str, decimal_mark: Option<char>) -> Option<i64> {
    if text.starts_with('P') {
        let seconds = text.parse::<Span>().ok()?.total((Unit::Second, SpanRelativeTo::days_are_24_hours())).ok()?;
        return Some(seconds as i64);
    }
    if text.contains(':') {
        let (days, clock) = text.split_once(" day").unwrap_or(("0", text));
        let clock = clock.trim_start_matches(['s', ',', ' ']);
        let seconds = (clock.split('.').next()?.split(':'))
            .try_fold(0i64, |sum, part| sum.checked_mul(60)?.checked_add(part.parse::<u32>().ok()?.into()));
        return seconds?.checked_add(i64::from(days.parse::<u16>().ok()?) * 86_400);
    }
    let with_fraction = text
        .parse::<f64>()
        .ok()
        .filter(|seconds| decimal_mark != Some(',') && text.contains('.') && seconds.abs() < 1e9);
    with_fraction.map(|seconds| seconds.round() as i64).or_else(|| count(text, decimal_mark))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_is_read_in_every_exact_spelling() {
        for text in
            ["1234567", "1,234,567", "1.234.567", "1 234 567", "1\u{202f}234\u{202f}567", "1'234'567", "12,34,567"]
                .into_iter()
                .chain(["1234567.0", "1234567,00", "1,234,567.00", "1.234.567,0", "1234567.000", "1.234567E+06"])
        {
            assert_eq!(count(text, None), Some(1_234_567), "{text}");
        }
        assert_eq!(count("1.25E7", None), Some(12_500_000));
        assert_eq!(count("1e+05", None), Some(100_000));
        assert_eq!(count("-1.0", None), Some(-1));
    }

    #[test]
    fn a_rounded_fractional_or_overlong_count_is_no_count() {
        for text in
            ["1.23E+06", "1.2M", "12.5", "0.123", "1,23", "1.234,567", "99999999999999999999", "9e30", "e", "--1"]
        {
            assert_eq!(count(text, None), None, "{text}");
        }
    }

    #[test]
    fn the_decimal_mark_settles_three_zeros() {
        assert_eq!(
            [None, Some(','), Some('.')].map(|mark| count("12.000", mark)),
            [Some(12_000), Some(12_000), Some(12)]
        );
    }

    #[test]
    fn a_duration_is_read_in_seconds() {
        let read = ["PT1H4M13S", "1:04:13", "3853.125", "P1DT1S", "P0D"].map(|text| duration(text, None).unwrap());
        assert_eq!(read, [3853, 3853, 3853, 86_401, 0]);
        let read = ["0 days 01:04:13", "1 day, 0:00:01", "0:44:5", "4:13.5"].map(|text| duration(text, None).unwrap());
        assert_eq!(read, [3853, 86_401, 2645, 253]);
    }
}

//! Dates as people spell them. Some spellings mean nothing until the order of their parts is known.

use std::fmt;
use std::str::FromStr;

use jiff::civil::{Date, DateTime};

use crate::Time;

/// In English, German, Spanish, Portuguese, French, Italian and Dutch. A word may be cut short.
const MONTHS: [&str; 12] = [
    "january januar enero janeiro janvier gennaio januari",
    "february februar febrero fevereiro février febbraio februari",
    "march märz marzo março mars maart mrt",
    "april abril avril aprile",
    "may mai mayo maio maggio mei",
    "june juni junio junho juin giugno",
    "july juli julio julho juillet luglio",
    "august agosto août augustus",
    "september septiembre setembro septembre settembre",
    "october oktober octubre outubro octobre ottobre",
    "november noviembre novembro novembre",
    "december dezember diciembre dezembro décembre dicembre",
];
/// Korean, Chinese and Japanese put these before the time of day.
const HALF_DAYS: [(&str, [&str; 3]); 2] = [("AM", ["오전", "上午", "午前"]), ("PM", ["오후", "下午", "午後"])];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// As in `Streamed live on Jun 3, 2024 at 14:05`.
const FILLERS: [&str; 6] = ["at", "de", "on", "premiered", "streamed", "live"];
/// YouTube's first year. A spelling that gives an earlier one was read in the wrong order.
const FIRST_YEAR: i16 = 2005;
/// Day 0 of a spreadsheet's calendar.
const SPREADSHEET_EPOCH: Date = Date::constant(1899, 12, 30);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
    Ydm,
}

impl DateOrder {
    pub const ALL: [Self; 4] = [Self::Dmy, Self::Mdy, Self::Ymd, Self::Ydm];
}

impl fmt::Display for DateOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["dmy", "mdy", "ymd", "ydm"][*self as usize])
    }
}

impl FromStr for DateOrder {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::ALL.into_iter().find(|order| order.to_string() == text).ok_or("choose from dmy, mdy, ymd and ydm")
    }
}

/// A date or a time that needs no order, as a flag gives it.
pub fn parse_date(text: &str) -> Result<Time, &'static str> {
    match Spelled::parse(text) {
        Some(spelled @ (Spelled::Exact(_) | Spelled::Unordered([(100..), ..], _))) => {
            spelled.resolve(DateOrder::Ymd, None)
        }
        _ => None,
    }
    .ok_or("write a date as 2024-06-03, or a time as 2024-06-03T14:00:00Z")
}

/// Whether it is a time of day without a date.
pub fn is_clock_time(text: &str) -> bool {
    matches!(text.as_bytes(), [_, b':', ..] | [_, _, b':', ..]) && seconds_of_day(text).is_some()
}

/// Whether a date without a year may have passed through a number, which turns `13.10` into `13.1`.
pub fn may_lack_zero(text: &str) -> bool {
    matches!(
        text.as_bytes(),
        [b'0'..=b'9', b'.' | b',', b'1'..=b'3'] | [b'0'..=b'9', b'0'..=b'9', b'.' | b',', b'1'..=b'3']
    )
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spelled {
    Exact(Time),
    /// Three numbers, and the seconds after midnight UTC.
    Unordered([i16; 3], i64),
    Yearless([i16; 2], i64),
    /// Without a year, but with a month by its name.
    DayOfMonth(i16, i16, i64),
}

impl Spelled {
    pub fn parse(text: &str) -> Option<Self> {
        if let Ok(time) = text.parse() {
            return Some(Self::Exact(time));
        }
        if let Some(time) = from_number(text) {
            return Some(Self::Exact(time));
        }
        // `20240603_140500`, as a program stamps its runs.
        if let Some((date, clock)) = text.split_once(['_', '-', 'T', ' ']).or_else(|| text.split_at_checked(8))
            && (date.len(), clock.len()) == (8, 6)
            && let Ok(time) = DateTime::strptime("%Y%m%d%H%M%S", format!("{date}{clock}"))
        {
            let seconds = time.time().duration_since(jiff::civil::Time::MIN).as_secs();
            return Some(Self::Exact(midnight(time.year(), time.month().into(), time.day().into())?.plus(seconds)));
        }
        let (date, seconds) = match text.find(':') {
            None => (text, 0),
            Some(colon) => {
                let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
                let half_day =
                    HALF_DAYS.iter().find(|(_, words)| words.iter().any(|word| date.trim_end().ends_with(word)));
                let clock = [&text[date.len()..], half_day.map_or("", |(english, _)| english)].concat();
                (date.trim_end_matches(['T', ' ', ',']), seconds_of_day(&clock)?)
            }
        };
        let mut numbers = Vec::new();
        let mut month = None;
        let is_latin = |c: char| c.is_ascii_alphanumeric() || ('À'..='ÿ').contains(&c);
        for word in date.split(|c| !is_latin(c)).filter(|word| !word.is_empty()) {
            let word = word.to_lowercase();
            let abbreviates = |names: &&str| word.len() >= 3 && names.split(' ').any(|name| name.starts_with(&word));
            if let Some(index) = MONTHS.iter().position(abbreviates) {
                month = Some(index as i16 + 1);
            } else if !WEEKDAYS.iter().any(abbreviates) && !FILLERS.contains(&word.as_str()) {
                let digits = ["st", "nd", "rd", "th"].iter().find_map(|suffix| word.strip_suffix(suffix));
                numbers.push(digits.unwrap_or(&word).parse::<i16>().ok()?);
            }
        }
        let exact = |year, month, day| midnight(year, month, day).map(|time| Self::Exact(time.plus(seconds)));
        match (month, &numbers[..]) {
            (Some(month), &[year @ (100..), day] | &[day, year]) => exact(year, month, day),
            (Some(month), &[day @ ..=31]) => Some(Self::DayOfMonth(day, month, seconds)),
            (None, &[a, b, c]) => Some(Self::Unordered([a, b, c], seconds)),
            (None, &[a @ ..=31, b @ ..=31]) => Some(Self::Yearless([a, b], seconds)),
            _ => None,
        }
    }

    /// Whether it starts with a whole year. Then the month follows, unless the file or the user says otherwise.
    pub fn has_year_first(self) -> bool {
        matches!(self, Self::Unordered([(100..), ..], _))
    }

    pub fn lacks_year(self) -> bool {
        matches!(self, Self::Yearless(..) | Self::DayOfMonth(..))
    }

    /// The time, if the spelling makes sense in `order`. `year` is for a spelling without one.
    pub fn resolve(self, order: DateOrder, year: Option<i16>) -> Option<Time> {
        use DateOrder::{Dmy, Mdy, Ydm, Ymd};
        let (year, month, day, seconds) = match (self, order) {
            (Self::Exact(time), _) => return Some(time),
            (Self::Unordered([year @ (100..), month, day], seconds), Dmy | Mdy)
            | (Self::Unordered([day, month, year], seconds), Dmy)
            | (Self::Unordered([month, day, year], seconds), Mdy)
            | (Self::Unordered([year, month, day], seconds), Ymd)
            | (Self::Unordered([year, day, month], seconds), Ydm) => (year, month, day, seconds),
            (Self::DayOfMonth(day, month, seconds), _)
            | (Self::Yearless([day, month], seconds), Dmy | Ydm)
            | (Self::Yearless([month, day], seconds), Mdy | Ymd) => (year?, month, day, seconds),
        };
        Some(midnight(year, month, day)?.plus(seconds))
    }
}

fn midnight(year: i16, month: i16, day: i16) -> Option<Time> {
    let year = if year < 100 { year + 2000 } else { year };
    let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    (year >= FIRST_YEAR).then(|| Time::midnight(date))
}

/// `20240603`, a spreadsheet's day number, or a count of seconds, milli-, micro- or nanoseconds since 1970.
fn from_number(text: &str) -> Option<Time> {
    let number: f64 = text.parse().or_else(|_| text.replace(',', ".").parse()).ok()?;
    let whole = number as i64;
    match whole {
        38_000..=80_000 => Some(Time::midnight(SPREADSHEET_EPOCH).plus((number * Time::DAY as f64).round() as i64)),
        20_050_101..=21_000_101 => midnight((whole / 10_000) as i16, (whole / 100 % 100) as i16, (whole % 100) as i16),
        _ => {
            let seconds = [1, 1_000, 1_000_000, 1_000_000_000].map(|per_second| whole / per_second);
            seconds.into_iter().find(|seconds| (1_100_000_000..=4_100_000_000).contains(seconds)).map(Time)
        }
    }
}

/// Reads `14:05`, `2:05:09 PM` or `14:05:09.25+02:00`. A time without a zone is in UTC.
fn seconds_of_day(text: &str) -> Option<i64> {
    let clock_length = text.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').unwrap_or(text.len());
    let (clock, rest) = text.split_at(clock_length);
    let parts: Vec<i64> = clock.split('.').next()?.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (hour, minute, second) = match parts[..] {
        [hour @ 0..24, minute @ 0..60] => (hour, minute, 0),
        [hour @ 0..24, minute @ 0..60, second @ 0..=60] => (hour, minute, second),
        _ => return None,
    };
    // Spanish writes `p. m.`
    let rest = rest.to_ascii_uppercase().replace(|c: char| c == '.' || c.is_whitespace(), "");
    let (hour, zone) = match (rest.strip_prefix("AM"), rest.strip_prefix("PM")) {
        (Some(zone), _) => (hour % 12, zone),
        (_, Some(zone)) => (hour % 12 + 12, zone),
        _ => (hour, &rest[..]),
    };
    let zone = zone.trim_start_matches("UTC").trim_start_matches("GMT").trim_start_matches('Z').replace(':', "");
    let offset = match (zone.len(), zone.parse::<i64>()) {
        (0, _) => 0,
        (2 | 3, Ok(hours)) => hours * 60,
        (5, Ok(both)) => both / 100 * 60 + both % 100,
        _ => return None,
    };
    Some((hour * 60 + minute - offset) * 60 + second)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, order: DateOrder) -> Option<String> {
        Some(Spelled::parse(text)?.resolve(order, Some(2024))?.to_string())
    }

    #[test]
    fn a_spelling_that_names_its_parts_needs_no_order() {
        let days =
            ["3-Jun", "20240603", "3 Jun 2024", "03-Jun-24", "Monday, June 3rd, 2024", "45446", "3 de junho de 2024"];
        let times = [
            "2024-06-03T16:05:00.25+02:00",
            "3 June 2024 14:05:00 UTC",
            "1717423500",
            "1717423500000000000",
            "20240603_140500",
            "20240603140500",
            "3 juin 2024 2:05:00 p. m.",
        ];
        for order in DateOrder::ALL {
            for text in days {
                assert_eq!(read(text, order).as_deref(), Some("2024-06-03T00:00:00Z"), "{text}");
            }
            for text in times.into_iter().chain(["Jun 3, 2024 2:05 PM", "Mon, 03 Jun 2024 08:35:00 -0530"]) {
                assert_eq!(read(text, order).as_deref(), Some("2024-06-03T14:05:00Z"), "{text}");
            }
        }
    }

    #[test]
    fn bare_numbers_are_read_in_the_order_given() {
        use DateOrder::{Dmy, Mdy, Ydm, Ymd};
        for (text, order) in [
            ("3/6/2024", Dmy),
            ("06-03-24", Mdy),
            ("2024/06/03", Ymd),
            ("2024-6-3", Ymd),
            ("2024-03-06", Ydm),
            ("24.03.06", Ydm),
            ("03.06", Dmy),
        ] {
            assert_eq!(read(text, order).as_deref(), Some("2024-06-03T00:00:00Z"), "{text}");
        }
        assert_eq!(read("2024. 6. 3. 오후 2:05:00", Ymd).as_deref(), Some("2024-06-03T14:05:00Z"));
        for text in ["13/13/2024", "2024-02-30", "soon", "3/6/2024 25:00", "3/6/2024 10:00 PST", "1/1/1999"] {
            assert_eq!(read(text, Dmy), None, "{text}");
        }
    }
}

//! Settles, from all of a file's records, in which order its dates are written.

use std::hash::Hasher;

use tubeflow_events::{Error, Result, Time};

use xxhash_rust::xxh3::Xxh3;

use super::Hints;
use crate::formats::{Field, Fields, Orders};
use crate::text::{DateOrder, Spelled};

/// A pair of orders, and how the records fare under it. The columns may differ: a spreadsheet
/// rewrites the dates that it understands, and leaves the others.
struct Candidate {
    orders: Orders,
    impossible: usize,
    /// Records seen more than a day before they were published.
    early: usize,
    meaning: Xxh3,
    newest_published: Option<Time>,
}

pub struct DateSurvey<'a> {
    hints: &'a Hints,
    now: Time,
    candidates: Vec<Candidate>,
    /// The records with a date that needs an order, and the first such date with its line.
    unordered: usize,
    example: Option<(i64, String)>,
    yearless: Option<(i64, String)>,
    /// For each column, whether all of its dates start with a whole year.
    years_come_first: [bool; 2],
    newest_published: Option<Time>,
}

impl<'a> DateSurvey<'a> {
    pub fn new(hints: &'a Hints) -> Self {
        let pairs = DateOrder::ALL
            .into_iter()
            .flat_map(|observed| DateOrder::ALL.map(|published| Orders { observed, published }));
        let candidate =
            |orders| Candidate { orders, impossible: 0, early: 0, meaning: Xxh3::new(), newest_published: None };
        Self {
            hints,
            now: Time::now(),
            candidates: pairs.map(candidate).collect(),
            unordered: 0,
            example: None,
            yearless: None,
            years_come_first: [true; 2],
            newest_published: None,
        }
    }

    pub fn add(&mut self, line: i64, fields: &Fields) {
        let dates = [Field::Observed, Field::Published].map(|field| {
            let text = fields.value(field)?;
            let spelled = Spelled::parse(text)?;
            if matches!(spelled, Spelled::Yearless(..) | Spelled::DayOfMonth(..)) && self.hints.year.is_none() {
                self.yearless.get_or_insert_with(|| (line, text.to_owned()));
            }
            Some((text, spelled, self.meanings(spelled)?))
        });
        let unordered = || dates.iter().flatten().filter(|(_, spelled, _)| !matches!(spelled, Spelled::Exact(_)));
        let Some((text, ..)) = unordered().next() else {
            self.newest_published = self.newest_published.max(dates[1].and_then(|(.., meanings)| meanings[0]));
            return;
        };
        self.unordered += 1;
        self.example.get_or_insert_with(|| (line, text.to_string()));
        for (is_plain, date) in self.years_come_first.iter_mut().zip(dates) {
            *is_plain &=
                date.is_none_or(|(_, spelled, _)| spelled.has_year_first() || matches!(spelled, Spelled::Exact(_)));
        }
        for candidate in &mut self.candidates {
            let Orders { observed, published } = candidate.orders;
            let [observed, published] = [(dates[0], observed), (dates[1], published)]
                .map(|(date, order)| date.map(|(.., meanings)| meanings[order as usize]));
            candidate.meaning.update(
                [observed, published].map(|time| time.flatten().map_or(0, |time| time.0).to_le_bytes()).as_flattened(),
            );
            candidate.newest_published = candidate.newest_published.max(published.flatten());
            match (observed, published) {
                (Some(None), _) | (_, Some(None)) => candidate.impossible += 1,
                (Some(Some(seen)), Some(Some(published))) if seen < published.plus(-Time::DAY) => candidate.early += 1,
                _ => {}
            }
        }
    }

    /// A date's meaning in each order. One that has none says nothing about the order, and is rejected later.
    fn meanings(&self, spelled: Spelled) -> Option<[Option<Time>; 4]> {
        let is_past = |time: &Time| *time <= self.now.plus(2 * Time::DAY);
        let meanings = DateOrder::ALL.map(|order| spelled.resolve(order, self.hints.year).filter(is_past));
        meanings.iter().any(Option::is_some).then_some(meanings)
    }

    /// Whether the rest of a stream can be read without more evidence.
    pub fn is_settled(&self) -> bool {
        let is_day_first = |order| matches!(order, DateOrder::Dmy | DateOrder::Ydm);
        let agree = |a: &&Candidate, b: &&Candidate| {
            let reads_alike =
                self.years_come_first[0] || is_day_first(a.orders.observed) == is_day_first(b.orders.observed);
            reads_alike && a.meaning.finish() == b.meaning.finish()
        };
        self.unordered == 0 || self.yearless.is_some() || self.survivors().is_sorted_by(agree)
    }

    /// A hash of the file's dates as they were understood, so that another date order gives another source.
    pub fn meaning(&self) -> u64 {
        self.survivors()[0].meaning.finish()
    }

    /// The orders, if any date needs them, and the newest publication time.
    pub fn conclude(&self, name: &str) -> Result<(Option<Orders>, Option<Time>)> {
        if let Some((line, date)) = &self.yearless {
            return Err(Error::new(format!("cannot tell the year of the dates in {name}"))
                .because(format!("line {line} has the date {date}, with no year"))
                .hint("pass --year, such as --year 2017"));
        }
        let Some((line, date)) = &self.example else {
            let orders = self.hints.date_order.map(|order| Orders { observed: order, published: order });
            return Ok((orders, self.newest_published));
        };
        let survivors = self.survivors();
        let best = survivors[0];
        let is_mixed = best.impossible > 1 + self.unordered / 20 && self.hints.date_order.is_none();
        if !is_mixed && survivors.iter().all(|other| other.meaning.finish() == best.meaning.finish()) {
            return Ok((Some(best.orders), self.newest_published.max(best.newest_published)));
        }
        let open = survivors.iter().filter(|other| other.orders.observed != best.orders.observed).count() > 0;
        let flag = |other: &&Candidate| {
            format!("--date-order {}", if open { other.orders.observed } else { other.orders.published })
        };
        let mut flags: Vec<_> = survivors.iter().map(flag).collect();
        flags.sort();
        flags.dedup();
        let cause = if is_mixed {
            "other dates in the file are in another order"
        } else {
            "no date in the file settles the order"
        };
        Err(Error::new(format!("cannot tell the day from the month in {name}"))
            .because(format!("line {line} has the date {date}, and {cause}"))
            .hint(format!("pass {}", flags.join(" or "))))
    }

    /// The candidates that the records do not speak against, the best first. Never empty.
    fn survivors(&self) -> Vec<&Candidate> {
        let mut survivors: Vec<_> = self.candidates.iter().collect();
        survivors.sort_by_key(|candidate| (candidate.faults(), candidate.impossible));
        let fewest = survivors[0].faults();
        // `--date-order` is preferred, and then ISO's order, unless it fails for a fifth more of the ambiguous records
        // than the best order does. The records for which it fails are rejected.
        let is_tenable = |candidate: &Candidate| candidate.faults() <= fewest + self.unordered / 5;
        prefer(&mut survivors, |other| Some(other.orders.observed) == self.hints.date_order && is_tenable(other));
        let takes_ydm = self.hints.date_order == Some(DateOrder::Ydm);
        for (column, order) in
            [|orders: Orders| orders.observed, |orders: Orders| orders.published].into_iter().enumerate()
        {
            let is_usual = |other: &Candidate| {
                order(other.orders) != DateOrder::Ydm && other.impossible <= fewest + self.unordered / 5
            };
            prefer(&mut survivors, |other| {
                self.years_come_first[column] && (column == 1 || !takes_ydm) && is_usual(other)
            });
        }
        let best = survivors[0];
        // Videos are hardly ever seen early, so a few early records rule nothing out.
        survivors
            .retain(|other| other.impossible <= best.impossible && other.early <= best.early + self.unordered / 100);
        prefer(&mut survivors, |other| other.orders.observed == other.orders.published);
        prefer(&mut survivors, |other| Some(other.orders.published) == self.hints.date_order);
        survivors
    }
}

impl Candidate {
    fn faults(&self) -> usize {
        self.impossible + self.early
    }
}

/// Keeps those that pass, if any do.
fn prefer(candidates: &mut Vec<&Candidate>, passes: impl Fn(&Candidate) -> bool) {
    if candidates.iter().any(|candidate| passes(candidate)) {
        candidates.retain(|candidate| passes(candidate));
    }
}

//! Settles, from all of a file's records, in which order its dates are written.

use std::hash::Hasher;

use tubeflow_events::{Error, Result, Time};

use xxhash_rust::xxh3::Xxh3;

use crate::formats::{Field, Fields, Orders};
use crate::replay::Hints;
use crate::text::{DateOrder, Spelled};

/// A video that is seen within this many seconds of its publication is seen *near* it, as most on a chart are.
const NEAR: i64 = 14 * Time::DAY;

/// A pair of orders, and how the records fare under it. The columns may differ: a spreadsheet
/// rewrites the dates that it understands, and leaves the others.
struct Candidate {
    orders: Orders,
    impossible: usize,
    /// Records seen more than a day before they were published.
    early: usize,
    near: usize,
    meaning: Xxh3,
    newest: Newest,
}

/// The newest time of observation, and of publication.
#[derive(Clone, Copy, Default)]
pub struct Newest {
    pub observed: Option<Time>,
    pub published: Option<Time>,
}

impl Newest {
    fn max(self, other: Self) -> Self {
        Self { observed: self.observed.max(other.observed), published: self.published.max(other.published) }
    }
}

pub struct DateSurvey<'a> {
    hints: &'a Hints,
    /// When the records without a date were observed, if that is known.
    date: Option<Time>,
    now: Time,
    candidates: Vec<Candidate>,
    /// The records with a date that needs an order, and the first such date with its line.
    unordered: usize,
    example: Option<(i64, String)>,
    /// The first date without a year, and for each column how many more of its dates lack one than have one.
    yearless: Option<(i64, String)>,
    more_yearless: [i64; 2],
    /// For each column, whether all of its dates start with a whole year.
    years_come_first: [bool; 2],
    newest: Newest,
}

impl<'a> DateSurvey<'a> {
    pub fn new(hints: &'a Hints, date: Option<Time>) -> Self {
        let pairs = DateOrder::ALL
            .into_iter()
            .flat_map(|observed| DateOrder::ALL.map(|published| Orders { observed, published }));
        let candidate = |orders| Candidate {
            orders,
            impossible: 0,
            early: 0,
            near: 0,
            meaning: Xxh3::new(),
            newest: Newest::default(),
        };
        Self {
            hints,
            date: date.filter(|_| hints.date_order.is_none()),
            now: Time::now(),
            candidates: pairs.map(candidate).collect(),
            unordered: 0,
            example: None,
            yearless: None,
            more_yearless: [0; 2],
            years_come_first: [true; 2],
            newest: Newest::default(),
        }
    }

    /// A record without a good id may have its cells out of place, so it is no evidence. Its dates still count towards
    /// `meaning`, which must stay the same for a file that is stored.
    pub fn add(&mut self, line: i64, fields: &Fields) {
        let is_evidence = fields.has_subject();
        let dates = [(0, Field::Observed), (1, Field::Published)].map(|(column, field)| {
            let text = fields.value(field)?;
            let spelled = Spelled::parse(text)?;
            let lacks_year = spelled.lacks_year() && self.hints.year.is_none();
            if is_evidence {
                self.more_yearless[column] += if lacks_year { 1 } else { -1 };
                self.yearless = self.yearless.take().or_else(|| lacks_year.then(|| (line, text.to_owned())));
            }
            Some((text, spelled, self.meanings(spelled)?))
        });
        let unordered = || dates.iter().flatten().filter(|(_, spelled, _)| !matches!(spelled, Spelled::Exact(_)));
        let Some((text, ..)) = unordered().next() else {
            let [observed, published] = dates.map(|date| date.and_then(|(.., meanings)| meanings[0]));
            self.newest = self.newest.max(Newest { observed, published });
            return;
        };
        if is_evidence {
            self.unordered += 1;
            self.example.get_or_insert_with(|| (line, text.to_string()));
            for (is_plain, date) in self.years_come_first.iter_mut().zip(dates) {
                *is_plain &=
                    date.is_none_or(|(_, spelled, _)| spelled.has_year_first() || matches!(spelled, Spelled::Exact(_)));
            }
        }
        for candidate in &mut self.candidates {
            let Orders { observed, published } = candidate.orders;
            let [observed, published] = [(dates[0], observed), (dates[1], published)]
                .map(|(date, order)| date.map(|(.., meanings)| meanings[order as usize]));
            candidate.meaning.update(
                [observed, published].map(|time| time.flatten().map_or(0, |time| time.0).to_le_bytes()).as_flattened(),
            );
            candidate.newest =
                candidate.newest.max(Newest { observed: observed.flatten(), published: published.flatten() });
            match (observed.or(self.date.map(Some)), published) {
                _ if !is_evidence => {}
                (Some(None), _) | (_, Some(None)) => candidate.impossible += 1,
                (Some(Some(seen)), Some(Some(published))) if seen < published.plus(-Time::DAY) => candidate.early += 1,
                (Some(Some(seen)), Some(Some(published))) => {
                    candidate.near += usize::from(observed.is_some() && seen < published.plus(NEAR));
                }
                _ => {}
            }
        }
    }

    /// The first date without a year, unless such dates are strays among others. Strays are rejected one by one.
    fn lacks_year(&self) -> Option<&(i64, String)> {
        self.yearless.as_ref().filter(|_| self.more_yearless.iter().any(|&more| more > 0))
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
        self.unordered == 0 || self.lacks_year().is_some() || self.survivors().is_sorted_by(agree)
    }

    /// The order of the dates that could have had another.
    pub fn telling_order(&self, orders: Orders) -> Option<DateOrder> {
        let columns = self.years_come_first.into_iter().zip([orders.observed, orders.published]);
        columns
            .filter(|&(is_plain, order)| !is_plain || order == DateOrder::Ydm)
            .map(|(_, order)| order)
            .next()
            .filter(|_| self.unordered > 0)
    }

    /// A hash of the file's dates as they were understood, so that another date order gives another source.
    pub fn meaning(&self) -> u64 {
        self.survivors()[0].meaning.finish()
    }

    /// The orders, if any date needs them, and the newest times.
    pub fn conclude(&self, name: &str) -> Result<(Option<Orders>, Newest)> {
        if let Some((line, date)) = self.lacks_year() {
            return Err(Error::new(format!("cannot tell the year of the dates in {name}"))
                .because(format!("line {line} has the date {date}, with no year"))
                .hint("pass --year, such as --year 2017"));
        }
        let Some((line, date)) = &self.example else {
            let orders = self.hints.date_order.map(|order| Orders { observed: order, published: order });
            return Ok((orders, self.newest));
        };
        let survivors = self.survivors();
        let best = survivors[0];
        let is_mixed = best.impossible > 1 + self.unordered / 20 && self.hints.date_order.is_none();
        if !is_mixed && survivors.iter().all(|other| other.meaning.finish() == best.meaning.finish()) {
            return Ok((Some(best.orders), self.newest.max(best.newest)));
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
        // Two columns are mostly written alike. But publication times that start with a whole year say nothing about
        // how a date such as `18.05.03` goes on.
        let is_open = self.years_come_first == [false, true];
        let is_beside_iso =
            |orders| is_open && orders == Orders { observed: DateOrder::Ydm, published: DateOrder::Ymd };
        prefer(&mut survivors, |other| other.orders.observed == other.orders.published || is_beside_iso(other.orders));
        prefer(&mut survivors, |other| Some(other.orders.published) == self.hints.date_order);
        // If one order puts most records near their publication, those that do so for far fewer are ruled out.
        let nearest = survivors.iter().map(|other| other.near).max().filter(|nearest| 2 * nearest > self.unordered);
        prefer(&mut survivors, |other| nearest.is_some_and(|nearest| 2 * other.near > nearest));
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

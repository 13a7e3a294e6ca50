//! The second pass over a document, which works out what its records leave unsaid.

use std::cell::Cell;
use std::io::{self, Read};
use std::ops::ControlFlow;

use tubeflow_events::{Error, Explain, Region, Result, Time};

use super::Hints;
use super::content::Content;
use super::date_survey::DateSurvey;
use super::document::{Document, PATIENCE, unreadable};
use crate::formats::{self, Context, Field};
use crate::{Event, Outlet, text};

/// After this many records with dates that settle their order, a pipe need not pause before it is loaded.
const ENOUGH_RECORDS: usize = 10_000;

pub struct Survey {
    pub context: Context,
    /// The date, the region and all else that affects what the content means. Hashed with it, it gives the source's id.
    pub identity: String,
}

pub fn of(document: &Document, content: &mut dyn Content, hints: &Hints, outlet: &dyn Outlet) -> Result<Survey> {
    let (name, is_crawl) = (document.name, document.format.is_crawl());
    let mut context = Context {
        date: hints.date.or_else(|| if is_crawl { name.crawl_date(hints.year) } else { name.date() }),
        region: hints.region.or(name.regions().first().copied()).unwrap_or(Region::UNKNOWN),
        year: hints.year,
        orders: None,
        decimal_mark: hints.decimal_mark.map_or_else(|| decimal_mark(document), |mark| Ok(Some(mark)))?,
    };
    let mut tally = Tally::default();
    let mut dates = DateSurvey::new(hints);
    if is_crawl && context.date.is_some() {
        (tally.undated, tally.regionless) = (1, 1);
    } else {
        read(document, content, &context, &mut tally, &mut dates, outlet).explain(|| unreadable(name))?;
    }
    let (orders, newest_published) = dates.conclude(&name.shown)?;
    context.orders = orders;
    if context.date.is_none() && tally.dated == 0 && tally.undated > 0 {
        let newest = newest_published.max(tally.newest_by_age).ok_or_else(|| {
            Error::new(format!("cannot tell when {} was observed", name.shown))
                .because("neither its name nor its records have a date")
                .hint("pass --date, such as --date 2024-06-03")
        })?;
        let warning = format!("{} has no date, so its newest publication time is used, {newest}", name.shown);
        outlet.report(Event::Warning(format!("{warning}; pass --date to give the true one")));
        context.date = Some(newest);
    }
    if let (None, true, [first, second, ..]) = (hints.region, tally.regionless > 0, &name.regions()[..]) {
        return Err(Error::new(format!("cannot tell the region of {}", name.shown))
            .because(format!("its name has both {first} and {second}"))
            .hint(format!("pass --region {first} or --region {second}")));
    }
    if let (Some(given), Some(found)) = (hints.date_order, orders)
        && ![found.observed, found.published].contains(&given)
    {
        let warning = format!("the dates in {} cannot be {given}, so they are read as {}", name.shown, found.observed);
        outlet.report(Event::Warning(warning));
    }
    let date = context.date.filter(|_| tally.undated > 0).map(|date| date.to_string());
    let region = (tally.regionless > 0).then(|| context.region.to_string());
    let identity = [date, region, context.decimal_mark.map(String::from), Some(dates.meaning().to_string())];
    Ok(Survey { context, identity: identity.map(Option::unwrap_or_default).join(" ") })
}

#[derive(Default)]
struct Tally {
    dated: usize,
    undated: usize,
    regionless: usize,
    newest_by_age: Option<Time>,
}

fn read(
    document: &Document,
    content: &mut dyn Content,
    context: &Context,
    tally: &mut Tally,
    dates: &mut DateSurvey,
    outlet: &dyn Outlet,
) -> io::Result<()> {
    let pipe = content.pipe();
    let is_pipe = pipe.is_some();
    let may_end = Cell::new(false);
    let bytes = EndsAtPause {
        reader: content.open()?,
        ends: || may_end.get() && pipe.as_ref().is_some_and(|pipe| pipe.is_idle(PATIENCE)),
    };
    let read = document.read(bytes, |record| {
        match record.content {
            formats::Content::Fault(_) => return ControlFlow::Continue(()),
            formats::Content::Message(_) => tally.dated += 1,
            formats::Content::Fields(fields) => {
                dates.add(record.line, &fields);
                let observed = fields.value(Field::Observed);
                *(if observed.is_some() { &mut tally.dated } else { &mut tally.undated }) += 1;
                tally.regionless += usize::from(fields.text(Field::Region).is_none());
                if fields.value(Field::Age).is_some() {
                    let published = context.published(&fields).ok().flatten().filter(|time| *time <= Time::now());
                    tally.newest_by_age = tally.newest_by_age.max(published);
                }
            }
        }
        // Without any date, the newest publication time is needed, and only the end of the stream tells it.
        let is_dated = tally.dated > 0 || context.date.is_some();
        may_end.set(is_pipe && is_dated && dates.is_settled());
        if is_pipe && !is_dated && tally.undated == 1 {
            outlet.report(Event::Notice(
                "the records have no date, so they wait for the end of the input; --date commits them as they come"
                    .into(),
            ));
        }
        let has_enough = may_end.get() && tally.dated + tally.undated >= ENOUGH_RECORDS;
        if has_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    read.or_else(|error| if error.kind() == io::ErrorKind::WouldBlock { Ok(()) } else { Err(error) })
}

/// Ends with `WouldBlock`, and not as a file does, so that half a record is not taken for a whole one.
struct EndsAtPause<R, F> {
    reader: R,
    ends: F,
}

impl<R: Read, F: Fn() -> bool> Read for EndsAtPause<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if (self.ends)() { Err(io::ErrorKind::WouldBlock.into()) } else { self.reader.read(buffer) }
    }
}

/// `12.000` is twelve only in a file that gives every count three decimals.
fn decimal_mark(document: &Document) -> Result<Option<char>> {
    let (mut marks, mut is_plain, mut example) = (Vec::new(), false, None);
    let mut cannot_be_thousands = false;
    // Reading from memory cannot fail.
    let _ = document.format.read(document.head, |record| {
        if let formats::Content::Fields(fields) = record.content {
            for value in Field::COUNTS.into_iter().filter_map(|field| fields.value(field)) {
                let mark = text::zero_decimals(value).filter(|&mark| text::count(value, Some(mark)).is_some());
                is_plain |= mark.is_none();
                marks.extend(mark);
                cannot_be_thousands |= text::count(value, None) == text::count(value, mark);
                example.get_or_insert_with(|| (record.line, value.to_owned()));
            }
        }
        if is_plain { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    match (marks.first(), example) {
        (Some(&mark), _) if !is_plain && cannot_be_thousands => Ok(Some(mark)),
        (Some('.'), Some((line, value))) if !is_plain => {
            Err(Error::new(format!("cannot tell thousands from decimals in {}", document.name.shown))
                .because(format!("line {line} has the count {value}, and no count in the file settles it"))
                .hint("pass --decimal-mark , if the point separates thousands, or --decimal-mark . if not"))
        }
        _ => Ok(None),
    }
}

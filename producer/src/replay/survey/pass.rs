//! Reads a document's records for the evidence in them. Of a pipe, it reads only as much as it needs.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::{self, Read};
use std::ops::ControlFlow;

use tubeflow_events::Time;

use super::chart::ChartEvidence;
use super::columns::ColumnSurvey;
use super::date_order::DateSurvey;
use crate::Event;
use crate::formats::{self, Catalog, Context, Field, Fields};
use crate::outlet::Outlet;
use crate::replay::content::Content;
use crate::replay::document::{Document, PATIENCE};

/// After this many records with dates that settle their order, a pipe need not pause before it is loaded.
const ENOUGH_RECORDS: usize = 10_000;

pub struct Evidence<'a> {
    pub dates: DateSurvey<'a>,
    pub columns: ColumnSurvey,
    pub chart: ChartEvidence,
    /// Counts of records.
    pub dated: usize,
    pub undated: usize,
    pub regionless: usize,
    pub messages: usize,
    pub channels: usize,
    pub passed_over: BTreeSet<&'static str>,
    pub newest_by_age: Option<Time>,
}

impl<'a> Evidence<'a> {
    pub fn gather(
        document: &Document<'a>,
        content: &mut dyn Content,
        catalog: &mut Catalog,
        context: &Context,
        outlet: &dyn Outlet,
    ) -> io::Result<Self> {
        let dates = DateSurvey::new(&document.options.hints, context.date);
        let (columns, chart, dated, undated, regionless, messages, channels, passed_over, newest_by_age) =
            Default::default();
        let mut evidence =
            Self { dates, columns, chart, dated, undated, regionless, messages, channels, passed_over, newest_by_age };
        // A crawl's lines leave nothing open but their date.
        if document.format.is_crawl() && context.date.is_some() {
            return Ok(Self { undated: 1, regionless: 1, ..evidence });
        }
        let pipe = content.pipe();
        let may_end = Cell::new(false);
        let bytes = EndsAtPause {
            reader: content.open()?,
            ends: || may_end.get() && pipe.as_ref().is_some_and(|pipe| pipe.is_idle(PATIENCE)),
        };
        let read = document.read(bytes, catalog, |record| {
            match record.content {
                formats::Content::Fault(_) => return ControlFlow::Continue(()),
                formats::Content::PassedOver(what) => {
                    evidence.passed_over.insert(what);
                    return ControlFlow::Continue(());
                }
                formats::Content::Message(_) => {
                    (evidence.dated, evidence.messages) = (evidence.dated + 1, evidence.messages + 1)
                }
                formats::Content::Fields(fields) => fields
                    .for_each_record(|fields| evidence.add(record.line, fields, context, document.format.is_crawl())),
            }
            // Without any date, the newest publication time is needed, and only the end of the stream tells it.
            let is_dated = evidence.dated > 0 || context.date.is_some();
            may_end.set(pipe.is_some() && is_dated && evidence.dates.is_settled());
            if pipe.is_some() && !is_dated && evidence.undated == 1 {
                outlet.report(Event::Notice(
                    "the records have no date, so they wait for the end of the input; --date commits them as they come"
                        .into(),
                ));
            }
            let has_enough = may_end.get() && evidence.dated + evidence.undated >= ENOUGH_RECORDS;
            if has_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        read.or_else(|error| if error.kind() == io::ErrorKind::WouldBlock { Ok(()) } else { Err(error) })?;
        Ok(evidence)
    }

    fn add(&mut self, line: i64, mut fields: Fields, context: &Context, is_crawl: bool) {
        if is_crawl {
            let published = context.published(&fields).ok().flatten().filter(|time| *time <= Time::now());
            self.newest_by_age = self.newest_by_age.max(published);
        } else {
            self.columns.add(line, &fields);
        }
        context.plan.apply(&mut fields);
        self.dates.add(line, &fields);
        self.chart.add(&fields, context);
        *(if fields.value(Field::Observed).is_some() { &mut self.dated } else { &mut self.undated }) += 1;
        self.channels += usize::from(fields.layout.is_about_channels);
        self.regionless += usize::from(fields.text(Field::Region).is_none() && !fields.layout.is_about_channels);
    }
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

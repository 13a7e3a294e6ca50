//! The second pass over a document, which works out what its records leave unsaid.

mod bare_date;
mod chart;
mod columns;
mod date_order;
mod decimal_mark;
mod pass;
mod studio;
mod unnamed_time;

use std::collections::BTreeSet;

use tubeflow_events::{Error, Region, Result, SourceId, Time};

use super::content::Content;
use super::document::Document;
use super::obstacle::unreadable;
use crate::Event;
use crate::formats::{Catalog, Column, Columns, Context, Counting, Field, Quirk};
use crate::outlet::Outlet;
use chart::Verdict;
use pass::Evidence;
use studio::Studio;

pub struct Survey {
    pub context: Context,
    pub studio: Studio,
    /// What the document holds that is not about videos, and whether that is all.
    pub passed_over: BTreeSet<&'static str>,
    pub is_passed_over: bool,
    /// What was left open and how it was settled, in words.
    pub settled: Vec<String>,
    /// Its region may not be that of a chart, although it is taken for one.
    pub doubts_chart: bool,
    /// The date, the region and all else that affects what the content means.
    identity: String,
}

impl Survey {
    /// The id of the source that has this content and is read this way. It must not change from release to release.
    pub fn source(&self, document: &Document, digest: u128) -> SourceId {
        SourceId::of(format!("{digest:x} {} {}", document.encoding.name(), self.identity))
    }
}

pub fn of(
    document: &Document,
    content: &mut dyn Content,
    catalog: &mut Catalog,
    outlet: &dyn Outlet,
) -> Result<Survey> {
    let (name, hints) = (document.name, &document.options.hints);
    let in_name = if document.format.is_crawl() { name.crawl_date(hints.year) } else { name.date() };
    let mut context = Context {
        year: hints.year,
        decimal_mark: hints.decimal_mark.map_or_else(|| decimal_mark::of(document), |mark| Ok(Some(mark)))?,
        on_chart: document.options.on_chart,
        ..Context::new(hints.date.or(in_name), Region::UNKNOWN)
    };
    let mut evidence =
        Evidence::gather(document, content, catalog, &context, outlet).map_err(|cause| unreadable(name, cause))?;
    let (plan, doubt) = evidence.columns.conclude(&name.shown, catalog, hints.decimal_mark, context.date.is_some())?;
    context.plan = plan;
    if context.plan.changes_dates() || context.plan.why_unused(Field::Region).is_some() {
        evidence =
            Evidence::gather(document, content, catalog, &context, outlet).map_err(|cause| unreadable(name, cause))?;
    }
    let has = |quirk| catalog.sets.iter().any(|set| set.layout.has(quirk));
    let (is_named_after_video, lacks_channel) =
        (has(Quirk::NamesFilesAfterVideos), has(Quirk::NamesFilesAfterChannels));
    context.channel = name.channel().filter(|_| lacks_channel);
    if let Some(what) = of_no_use(document, catalog, &context, &evidence) {
        evidence.passed_over.insert(what);
        (evidence.dated, evidence.undated) = (0, 0);
    }
    let mut surveyor = Surveyor { document, evidence: &evidence, outlet, context, settled: Vec::new() };
    let has_true_date = surveyor.settle_dates(is_named_after_video)?;
    surveyor.settle_region(is_named_after_video)?;
    let doubts_chart = !surveyor.settle_chart(catalog);
    doubt.into_iter().for_each(|doubt| surveyor.warn(doubt));
    let Surveyor { mut context, mut settled, .. } = surveyor;

    let counts = |counts| catalog.sets.iter().any(|set| set.layout.counts == counts);
    let studio = match catalog.giving(Field::Views) {
        Some(views) if !views.is_chosen && counts(Counting::OneDay) => {
            Studio::of_days(document, content, catalog, &context)?
        }
        Some(views) if !views.is_chosen && counts(Counting::Period) => {
            Studio::of_period(document, &mut context, has_true_date, outlet)
        }
        _ => Studio::Totals,
    };
    settled.extend(studio.in_words());
    settled.extend(context.channel.as_ref().map(|_| "channel from its name".to_owned()));
    settled.extend(catalog.sets.iter().flat_map(|set| set.in_words()));
    settled.extend(context.plan.in_words(catalog));
    settled.extend((evidence.messages > 0).then(|| "its messages name their own sources".to_owned()));
    Ok(Survey {
        identity: identity(document, catalog, &context, &evidence),
        is_passed_over: evidence.dated + evidence.undated == 0 && !evidence.passed_over.is_empty(),
        passed_over: evidence.passed_over,
        context,
        studio,
        settled,
        doubts_chart,
    })
}

/// What a document holds that cannot be stored. It often lies beside the data, and must not fail the load of that.
fn of_no_use(document: &Document, catalog: &Catalog, context: &Context, evidence: &Evidence) -> Option<&'static str> {
    let is_about_one_channel = |set: &&Columns| set.layout.has(Quirk::NamesFilesAfterChannels);
    if context.channel.is_none() && catalog.sets.first().filter(is_about_one_channel).is_some() && evidence.channels > 0
    {
        return Some("counts of an unnamed channel (put its id or @handle at the start of the file's name)");
    }
    if document.name.is_named || context.date.is_some() || evidence.dated > 0 || evidence.undated == 0 {
        return None;
    }
    let says_nothing = |column: &Column| {
        column.field().is_none_or(|field| matches!(field, Field::Id | Field::Thumbnail | Field::UnnamedTime))
    };
    if evidence.undated == evidence.channels {
        return Some("channels without a date (--date gives one)");
    }
    let has = |field| catalog.giving(field).is_some();
    if document.origin.is_table() && has(Field::Title) && !has(Field::Views) && !has(Field::Published) {
        return Some("titles without a date (--date gives one)");
    }
    (!catalog.sets.is_empty() && catalog.columns().all(says_nothing)).then_some("ids with columns of no known kind")
}

/// A flag that an earlier release did not have counts only where it is given, so that stored sources keep their ids.
fn identity(document: &Document, catalog: &Catalog, context: &Context, evidence: &Evidence) -> String {
    let date = context.date.filter(|_| evidence.undated > 0).map(|date| date.to_string());
    let region = (evidence.regionless > 0).then(|| context.region.to_string());
    let always = [date, region, context.decimal_mark.map(String::from), Some(evidence.dates.meaning().to_string())];
    let choices = document.options.columns.iter().filter(|choice| catalog.applies(choice));
    let choices: BTreeSet<_> = choices.map(|choice| choice.to_string().to_lowercase()).collect();
    let given = choices.into_iter().chain(context.on_chart.map(|on_chart| on_chart.to_string()));
    let given = given.chain(context.channel.clone());
    always.map(Option::unwrap_or_default).into_iter().chain(given).collect::<Vec<_>>().join(" ")
}

/// Fills in the context's date and region.
struct Surveyor<'a> {
    document: &'a Document<'a>,
    evidence: &'a Evidence<'a>,
    outlet: &'a dyn Outlet,
    context: Context,
    settled: Vec<String>,
}

impl Surveyor<'_> {
    /// Returns false if the date is only a guess.
    fn settle_dates(&mut self, is_named_after_video: bool) -> Result<bool> {
        let (name, hints, evidence) = (&self.document.name.shown, &self.document.options.hints, self.evidence);
        let (orders, newest) = evidence.dates.conclude(name)?;
        (self.context.orders, self.context.date_of_descriptions) = (orders, newest.observed);
        self.settled.extend(
            orders
                .and_then(|orders| evidence.dates.telling_order(orders))
                .map(|order| format!("dates read as {order}")),
        );
        if let (Some(given), Some(found)) = (hints.date_order, orders)
            && ![found.observed, found.published].contains(&given)
        {
            self.warn(format!("the dates in {name} cannot be {given}, so they are read as {}", found.observed));
        }
        if evidence.undated == 0 {
            return Ok(true);
        }
        if let (None, Some(date), Some(published)) = (hints.date, self.context.date, newest.published) {
            if is_named_after_video && date <= published {
                self.context.date = None;
            } else if evidence.dated == 0 && date.plus(2 * Time::DAY) < published {
                self.warn(format!(
                    "{name} is dated {date} by its name, but has a video that was published later, {published}; \
                     pass --date to give the true date"
                ));
            }
        }
        if self.context.date.is_some() {
            self.settled.push(format!("date from {}", if hints.date.is_some() { "--date" } else { "its name" }));
        } else if evidence.dated == 0 {
            let newest = newest.published.max(evidence.newest_by_age).ok_or_else(|| {
                Error::new(format!("cannot tell when {name} was observed"))
                    .because("neither its name nor its records have a date")
                    .hint("pass --date, such as --date 2024-06-03")
            })?;
            self.warn(format!(
                "{name} has no date, so its newest publication time is used, {newest}; pass --date to give the true one"
            ));
            self.context.date = Some(newest);
            return Ok(false);
        }
        Ok(true)
    }

    fn settle_region(&mut self, is_named_after_video: bool) -> Result<()> {
        let (name, is_needed) = (self.document.name, self.evidence.regionless > 0);
        let in_name = if is_named_after_video { Vec::new() } else { name.regions() };
        let (region, whence) = match (self.document.options.hints.region, &in_name[..]) {
            (Some(region), _) => (region, "--region"),
            (None, [first, second, ..]) if is_needed => {
                return Err(Error::new(format!("cannot tell the region of {}", name.shown))
                    .because(format!("its name has both {first} and {second}"))
                    .hint(format!("pass --region {first} or --region {second}, or --region ZZ for none")));
            }
            (None, &[region, ..]) => (region, "its name"),
            (None, []) => return Ok(()),
        };
        self.context.region = region;
        self.settled.extend(is_needed.then(|| format!("region from {whence}")));
        Ok(())
    }

    /// Returns false if it stays unclear. The region must have been settled.
    fn settle_chart(&mut self, catalog: &Catalog) -> bool {
        let Document { name, options, .. } = self.document;
        let in_name = options.hints.region.is_none().then_some(self.context.region);
        match self.evidence.chart.weigh(name, in_name, catalog) {
            Some(Verdict::NoChart(reason)) => {
                self.context.plan.is_off_chart = true;
                self.settled.push(format!("not taken for a chart, since {reason} (--on-chart yes overrides that)"));
            }
            Some(Verdict::Unclear) => return false,
            Some(Verdict::Chart) | None => {}
        }
        true
    }

    fn warn(&self, warning: String) {
        self.outlet.report(Event::Warning(warning));
    }
}

//! How one document was read.

use std::collections::BTreeSet;

use tubeflow_events::internal::{Fact, Observation};
use tubeflow_events::{Region, Time};

use super::document::Document;
use super::names::Name;
use super::survey::Survey;
use crate::formats::{Catalog, Column, Field, Origin, Plan};

#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Account {
    pub name: String,
    /// What its records were taken for, such as `a trending table`.
    pub layouts: Vec<&'static str>,
    /// What it holds that is not about videos, such as `comments`.
    pub passed_over: BTreeSet<&'static str>,
    pub format: &'static str,
    /// `None` for a format that is not text.
    pub encoding: Option<&'static str>,
    pub columns: Vec<ColumnUse>,
    /// What the file left open and how it was settled, such as `region from its name`.
    pub settled: Vec<String>,
    pub figures: Figures,
    /// Nothing of it was loaded, and an error says why.
    pub is_refused: bool,
}

#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct ColumnUse {
    pub name: String,
    /// The field that it was read as, or `None` if it went unused.
    pub field: Option<&'static str>,
    /// Why a column that looks useful went unused, and how to have it read.
    pub notice: Option<String>,
}

#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Figures {
    pub accepted: u64,
    pub rejected: u64,
    pub readings: u64,
    pub on_chart: u64,
    /// The readings whose views are rounded, and those that are dated before their video's publication.
    pub rounded: u64,
    pub before_publication: u64,
    pub positions: u64,
    pub channel_readings: u64,
    /// Those in related lists and in descriptions, and those in related lists alone.
    pub links: u64,
    pub listed_links: u64,
    /// The first and the last time of observation.
    pub span: Option<(Time, Time)>,
    pub regions: BTreeSet<Region>,
}

impl Figures {
    pub(super) fn note(&mut self, fact: &Fact) {
        self.cover(fact.at());
        match fact {
            Fact::Observation(observation) => self.note_observation(observation),
            Fact::Position(_) => self.positions += 1,
            Fact::Channel(_) => self.channel_readings += 1,
            _ => {}
        }
    }

    fn note_observation(&mut self, observation: &Observation) {
        let [listed, mentioned] = [&observation.related, &observation.mentioned]
            .map(|links| links.as_ref().map_or(0, |links| links.len() as u64));
        self.links += listed + mentioned;
        self.listed_links += listed;
        if let Some(reading) = observation.reading {
            self.readings += 1;
            self.on_chart += u64::from(reading.on_chart);
            self.rounded += u64::from(reading.rounded_to.is_some());
            self.before_publication += u64::from(observation.profile.published_at > Some(observation.at));
            self.regions.insert(reading.region);
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.accepted += other.accepted;
        self.rejected += other.rejected;
        self.readings += other.readings;
        self.on_chart += other.on_chart;
        self.rounded += other.rounded;
        self.before_publication += other.before_publication;
        self.positions += other.positions;
        self.channel_readings += other.channel_readings;
        self.links += other.links;
        self.listed_links += other.listed_links;
        other.span.into_iter().flat_map(<[Time; 2]>::from).for_each(|time| self.cover(time));
        self.regions.extend(other.regions);
    }

    fn cover(&mut self, time: Time) {
        self.span = Some(self.span.map_or((time, time), |(first, last)| (first.min(time), last.max(time))));
    }
}

impl Account {
    pub(super) fn of_unused(name: &Name, what: &'static str) -> Self {
        Self { name: name.shown.clone(), passed_over: [what].into(), ..Self::default() }
    }

    pub(super) fn of_refused(document: &Document, catalog: &Catalog) -> Self {
        let columns = columns(catalog, |column| (column.field().map(Field::name), None));
        Self { columns, is_refused: true, ..Self::of(document, catalog) }
    }

    pub(super) fn of_loaded(document: &Document, catalog: &Catalog, survey: Survey, figures: Figures) -> Self {
        let columns = columns(catalog, |column| use_of(column, &survey.context.plan, &figures));
        let mut account = Self {
            columns,
            settled: survey.settled,
            passed_over: survey.passed_over,
            figures,
            ..Self::of(document, catalog)
        };
        if survey.is_passed_over {
            (account.layouts, account.columns) = Default::default();
        }
        account
    }

    fn of(document: &Document, catalog: &Catalog) -> Self {
        let layouts = catalog.sets.iter().filter(|set| !set.layout.is_passed_over).map(|set| set.layout.name);
        let mut layouts = distinct(layouts);
        layouts.extend(layouts.is_empty().then(|| document.format.kind()));
        Self {
            name: document.name.shown.clone(),
            layouts,
            format: document.format.name(document.origin),
            encoding: (document.origin == Origin::Text).then(|| document.encoding.name()),
            ..Self::default()
        }
    }
}

/// A column's field, and its notice.
type Use = (Option<&'static str>, Option<String>);

fn columns(catalog: &Catalog, use_of: impl Fn(&Column) -> Use) -> Vec<ColumnUse> {
    let columns = catalog.sets.iter().filter(|set| !set.layout.is_passed_over).flat_map(|set| &set.list);
    distinct(columns.map(|column| {
        let (field, notice) = use_of(column);
        ColumnUse { name: if column.name.is_empty() { "(no name)".into() } else { column.name.clone() }, field, notice }
    }))
}

/// An empty column keeps its meaning, since nothing of it was lost.
fn use_of(column: &Column, plan: &Plan, figures: &Figures) -> Use {
    match column.field() {
        None if column.is_in_id => (Some(Field::Id.name()), None),
        None => (None, None),
        Some(_) if column.has_values && !column.is_used => (None, None),
        Some(field) if let Some(reason) = plan.why_unused(field) => {
            (None, (!reason.is_empty()).then(|| reason.to_owned()))
        }
        Some(Field::Rank) if column.has_values && figures.positions == 0 => {
            (None, Some("a rank counts only on YouTube's own chart; if this is one, pass --on-chart yes".into()))
        }
        Some(field) => (Some(plan.role(field).name()), None),
    }
}

pub(super) fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

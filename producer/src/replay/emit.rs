//! The last pass over a document, which hands its records on.

use std::collections::BTreeMap;
use std::io;
use std::ops::ControlFlow;

use tubeflow_events::internal::{Batch, Fact, Observation, SourcePath, messages, of_kind};
use tubeflow_events::{Links, SourceId, Time, VideoId};
use xxhash_rust::xxh3::Xxh3;

use super::Figures;
use super::content::{Content, Watched};
use super::document::Document;
use super::doubts::Doubts;
use super::pipe::BeforeWaiting;
use super::survey::Survey;
use crate::Event;
use crate::formats::{self, Catalog, Field, Fields, Origin, Record};
use crate::outlet::{Batcher, Nowhere, Outlet};

const MISREAD: &str = "`tubeflow inspect` shows why, and how each column is read; --column FIELD=NAME or --column ignore=NAME \
    changes that";

/// `None` if the document is stored already.
pub fn all(
    document: &Document,
    content: &mut dyn Content,
    survey: &Survey,
    catalog: &mut Catalog,
    outlet: &dyn Outlet,
) -> io::Result<Option<Figures>> {
    if survey.is_passed_over {
        return Ok(Some(Figures::default()));
    }
    let (shown, warn) = (&document.name.shown, |text| outlet.report(Event::Warning(text)));
    let stored = document.digest.map(|digest| survey.source(document, digest)).filter(|&source| outlet.has(source));
    let is_stored = stored.is_some();
    if let Some(source) = stored {
        outlet.report(Event::AlreadyStored);
        outlet.deliver(Batch { paths: Vec::from_iter(path_of(document, source)), ..Batch::default() });
        if !document.options.checks_stored {
            return Ok(None);
        }
    }
    let (figures, doubts) = deliver(document, content, survey, catalog, if is_stored { &Nowhere } else { outlet })?;
    doubts.warnings(shown, survey, catalog).into_iter().for_each(warn);
    // A database keeps what describes its videos in a table beside their counts.
    let is_side_table =
        document.origin == Origin::Sqlite && !document.name.is_named && catalog.giving(Field::Title).is_some();
    if figures.readings + figures.channel_readings == 0 && figures.listed_links == 0 && !is_side_table {
        let what = if figures.links == 0 { "no reading and no link" } else { "no reading" };
        warn(format!("{shown} gives {what}: {}", why_nothing(&figures, survey, catalog)));
    } else if figures.rejected > figures.accepted {
        warn(format!("most records of {shown} were rejected, {} in all; {MISREAD}", figures.rejected));
    }
    if is_stored && figures.rejected > 0 {
        warn(format!("{shown} was loaded before, and {} of its records were rejected", figures.rejected));
    }
    Ok((!is_stored).then_some(figures))
}

fn path_of(document: &Document, source: SourceId) -> Option<SourcePath> {
    Some(SourcePath { source, path: document.name.path.as_ref()?.replace('\0', "") })
}

fn why_nothing(figures: &Figures, survey: &Survey, catalog: &Catalog) -> String {
    let views = catalog.columns().find(|column| column.field() == Some(Field::Views));
    match (figures.accepted, figures.rejected, views) {
        (0, 0, _) => "it has no rows".into(),
        (0, ..) => format!("every record was rejected; {MISREAD}"),
        _ if let Some(reason) = survey.context.plan.why_unused(Field::Views) => reason.into(),
        (.., Some(column)) => format!("its column {} has no total of any video", column.name),
        _ if catalog.sets.is_empty() => "it has no views".into(),
        _ => "it has no column of views; if one has another name, pass --column views=NAME".into(),
    }
}

fn deliver(
    document: &Document,
    content: &mut dyn Content,
    survey: &Survey,
    catalog: &mut Catalog,
    outlet: &dyn Outlet,
) -> io::Result<(Figures, Doubts)> {
    let provisional = || SourceId::provisional(format!("{} {}", jiff::Timestamp::now(), std::process::id()));
    let source = document.digest.map_or_else(provisional, |digest| survey.source(document, digest));
    let batcher = Batcher::new(outlet, source, &document.name.shown);
    batcher.begin_document(path_of(document, source));
    // A load that is cut off can then be forgotten too.
    document.digest.inspect(|&digest| batcher.note_content(digest as i64));
    let (figures, doubts, lists, facts) = Default::default();
    let mut emitter =
        Emitter { batcher: &batcher, survey, is_crawl: document.format.is_crawl(), figures, doubts, lists, facts };
    let (pipe, mut streamed) = (content.pipe().inspect(|pipe| pipe.stop_keeping()), Xxh3::new());
    // A file's digest is known from its scan.
    let reader = Watched(content.open()?, |chunk: &[u8]| {
        if document.digest.is_none() {
            streamed.update(chunk);
        }
    });
    let read = document.read(BeforeWaiting { reader, pipe, call: || batcher.flush(false) }, catalog, |record| {
        emitter.take(record);
        ControlFlow::Continue(())
    });
    if read.is_ok() {
        emitter.add_lists();
        let digest = document.digest.unwrap_or_else(|| streamed.digest128());
        batcher.note_content(digest as i64);
        batcher.complete(survey.source(document, digest));
    }
    batcher.flush(true);
    read.map(|()| (emitter.figures, emitter.doubts))
}

struct Emitter<'a> {
    batcher: &'a Batcher<'a>,
    survey: &'a Survey,
    is_crawl: bool,
    figures: Figures,
    doubts: Doubts,
    /// A video's edges may lie anywhere in a network's file, so its list is known only at the end.
    lists: BTreeMap<VideoId, List>,
    /// Those of the current row.
    facts: Vec<Fact>,
}

struct List {
    /// Of its latest edge.
    at: Time,
    line: i64,
    targets: Vec<VideoId>,
}

impl Emitter<'_> {
    fn take(&mut self, record: Record) {
        let (mut is_accepted, mut fault) = (false, None);
        match record.content {
            // A row's good records are kept, also if another of them makes it a reject.
            formats::Content::Fields(fields) => {
                fields.for_each_record(|fields| match self.accept(fields, record.line) {
                    Ok(()) => is_accepted = true,
                    Err(reason) => _ = fault.get_or_insert(reason),
                });
                if is_accepted {
                    self.batcher.accept(self.facts.drain(..));
                }
            }
            formats::Content::Message(bytes) => {
                fault = self.accept_message(bytes, record.line).err();
                is_accepted = fault.is_none();
            }
            formats::Content::PassedOver(_) => {}
            formats::Content::Fault(reason) => fault = Some(reason.into_owned()),
        }
        self.figures.accepted += u64::from(is_accepted);
        if let Some(reason) = fault {
            self.reject(record.line, &reason, &(record.raw)());
        }
    }

    fn accept(&mut self, mut fields: Fields, line: i64) -> Result<(), String> {
        let (context, now) = (&self.survey.context, Time::now());
        context.plan.apply(&mut fields);
        if fields.layout.is_about_channels {
            let reading = context.channel_reading(&fields, self.batcher.id(), now)?;
            self.doubts.note_channel(&reading, line);
            let reading = reading.into();
            self.figures.note(&reading);
            self.facts.push(reading);
            return Ok(());
        }
        let mut observation = context.observation(&fields, self.batcher.id(), now)?;
        self.survey.studio.make_total(fields.layout.counts, &mut observation);
        let position = context.position(&fields, &observation)?.map(Fact::from);
        let others = position.into_iter().chain(context.other_facts(&fields, &observation));
        let Observation { video, at, source, .. } = observation;
        let mut is_only_links = false;
        if self.is_crawl {
            // A crawl's line has the whole list, and its observation need not wait.
            observation.related = fields.related.map(|related| Links::new(video, related));
            observation.check(now)?;
        } else {
            self.doubts.late_publications.remove_from(&mut observation, line);
            for (start, targets) in formats::links(&mut fields, video)? {
                let list = self.lists.entry(start).or_insert(List { at, line, targets: Vec::new() });
                list.at = list.at.max(at);
                list.targets.extend(targets);
                is_only_links = observation == Observation::new(video, at, source);
            }
        }
        self.doubts.note(&observation, line);
        let observation = observation.into();
        self.figures.note(&observation);
        let others = others.inspect(|fact| self.figures.note(fact));
        self.facts.extend((!is_only_links).then_some(observation).into_iter().chain(others));
        Ok(())
    }

    fn accept_message(&mut self, bytes: &[u8], line: i64) -> Result<(), String> {
        let mut message = Batch::default();
        messages::decode(&mut message, bytes, Time::now())?;
        of_kind(&message.facts).for_each(|observation| self.doubts.note(observation, line));
        message.facts.iter().for_each(|fact| self.figures.note(fact));
        self.batcher.accept_message(message);
        Ok(())
    }

    fn add_lists(&mut self) {
        for (video, List { at, line, targets }) in std::mem::take(&mut self.lists) {
            let related = Some(Links::new(video, targets));
            let observation = Observation { related, ..Observation::new(video, at, self.batcher.id()) };
            match observation.check(Time::now()) {
                Ok(()) => {
                    let fact = observation.into();
                    self.figures.note(&fact);
                    self.batcher.add([fact]);
                }
                Err(reason) => self.reject(line, &reason, &format!("the edges from {video}, the first on line {line}")),
            }
        }
    }

    fn reject(&mut self, line: i64, reason: &str, record: &str) {
        self.figures.rejected += 1;
        self.batcher.reject(line, reason, record);
    }
}

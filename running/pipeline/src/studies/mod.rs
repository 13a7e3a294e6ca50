//! Keeps the studies as current as the whole, in the same transaction.
//!
//! A study is the same dataflow once more, fed only its own facts. During an epoch it gets the new and the expired facts
//! of its members. Once the results of the whole are written, those tell which videos and channels have entered or left,
//! and their stored facts are added or retracted. A study is built from its stored facts when it is new, after a start, and
//! when a source enters or leaves it that has facts already.

mod one;
pub(crate) mod request;

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::time::{Duration, Instant};

use foldhash::HashSet;
use foldhash::quality::FixedState;
use tubeflow_database::{Form, Session};
use tubeflow_events::internal::{Batch, ChannelReading, Fact, StudyName, StudySource, of_kind};
use tubeflow_events::{Result, SourceId, VideoId};
use tubeflow_ingest::internal::Store;
use tubeflow_sql::internal as sql;
use tubeflow_stream_processor::{Diff, Engine};
use tubeflow_studies::{Fitting, SourceList, State, Study, fitting_videos, registry};

use one::LiveStudy;

/// How often the pipeline looks whether a command has added or dropped a study.
pub const LOOK_EVERY: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Studies {
    live: BTreeMap<StudyName, LiveStudy>,
    /// `None` if a look is due at once.
    last_look: Option<Instant>,
    touched: Touched,
    /// A digest of each report about a source that the studies have followed. A poll repeats its own with every batch.
    reports: HashSet<u64>,
    added: HashSet<StudySource>,
    /// The studies that input has asked for in vain. The user hears of each once.
    refused: HashSet<StudyName>,
    /// The sources that may have stored facts.
    with_facts: HashSet<SourceId>,
}

/// What the open epoch's facts are about.
#[derive(Default)]
struct Touched {
    videos: HashSet<VideoId>,
    channels: HashSet<String>,
}

impl Studies {
    /// Call it before the batch is stored. Returns whether it may change which sources a study has.
    pub async fn note_sources(&mut self, session: &mut Session, batch: &Batch) -> Result<bool> {
        let mut has_news = false;
        for added in &batch.studies {
            has_news |= self.add_source(session, added).await?;
        }
        if !self.live.is_empty() {
            let state = FixedState::default();
            let names = batch.sources.iter().map(|source| state.hash_one((source.id, &source.name, source.same_as)));
            let labels = batch.labels.iter().map(|label| state.hash_one(label));
            let paths = batch.paths.iter().map(|path| state.hash_one((path.source, &path.path)));
            names.chain(labels).chain(paths).for_each(|report| has_news |= self.reports.insert(report));
            has_news |= batch.facts.iter().any(|fact| !self.with_facts.contains(&fact.source()));
        }
        Ok(has_news && !self.live.is_empty())
    }

    async fn add_source(&mut self, session: &mut Session, added: &StudySource) -> Result<bool> {
        if self.added.contains(added) {
            return Ok(false);
        }
        if let Some(obstacle) =
            session.query(async |connection| registry::obstacle(connection, &added.study).await).await?
        {
            if self.refused.insert(added.study.clone()) {
                tracing::warn!("input is stored without its study: {obstacle}");
            }
            return Ok(false);
        }
        session.write_rows(Form::Prepared, sql::STUDY_ADD_SOURCES, &[added]).await?;
        match self.live.get_mut(&added.study) {
            Some(study) => study.members.study.has_added_sources = true,
            None => self.last_look = None,
        }
        Ok(self.added.insert(added.clone()))
    }

    /// Call it once the batch is stored, and before its facts are fed.
    pub async fn follow_sources(&mut self, session: &mut Session, engine: &Engine) -> Result<()> {
        let sources = session.query(async |connection| SourceList::read(connection).await).await?;
        for study in self.live.values_mut() {
            let moved = study.members.renew_sources(session, &sources).await?;
            if moved.iter().any(|source| self.with_facts.contains(source)) {
                study.stop(engine).await?;
            }
        }
        Ok(())
    }

    /// Takes the facts that the whole has gained, or with a `diff` of -1 lost.
    pub async fn feed(&mut self, engine: &Engine, facts: &[Fact], diff: Diff) -> Result<()> {
        if self.live.is_empty() {
            return Ok(());
        }
        self.with_facts.extend(facts.iter().map(Fact::source));
        if self.live.values().any(LiveStudy::chooses_videos) {
            self.touched.videos.extend(facts.iter().filter_map(Fact::video));
            let channels = of_kind(facts).filter_map(ChannelReading::channel_key);
            self.touched.channels.extend(channels.map(|key| key.to_string()));
        }
        for study in self.live.values_mut() {
            study.feed(engine, facts, diff).await?;
        }
        Ok(())
    }

    /// For an idle pipeline: whether a command waits for a commit that adds or drops a study.
    pub async fn are_awaited(&mut self, session: &mut Session) -> Result<bool> {
        self.last_look = None;
        are_awaited(session).await
    }

    /// Call it once the epoch's facts and the results of the whole are written.
    pub async fn end_epoch(&mut self, session: &mut Session, store: &Store, engine: &mut Engine) -> Result<()> {
        if self.last_look.is_none_or(|look| look.elapsed() >= LOOK_EVERY) {
            self.last_look = Some(Instant::now());
            self.look(session, engine, State::is_wanted).await?;
        }
        let touched = std::mem::take(&mut self.touched);
        let mut running: Vec<_> = self.live.values_mut().filter(|study| study.is_running()).collect();
        let ids = Vec::from_iter(touched.videos.iter().map(VideoId::to_string));
        let fitting = fitting_for(session, &running, Some(&ids)).await?;
        for (study, fitting) in running.iter_mut().zip(fitting) {
            study.end_epoch(session, store, engine, fitting, &touched).await?;
        }
        self.build(session, store, engine).await
    }

    /// Takes on the studies that it does not have and whose state `is_taken`, and lets go of those that are being dropped.
    async fn look(&mut self, session: &mut Session, engine: &Engine, is_taken: fn(State) -> bool) -> Result<()> {
        for study in session.query(async |connection| registry::read_all(connection).await).await? {
            let Study { name, state, .. } = &study;
            if *state == State::Dropping {
                if let Some(mut dropped) = self.live.remove(name) {
                    dropped.stop(engine).await?;
                }
                self.added.retain(|added| added.study != *name);
                session.write(Form::Script, &state.change_to(State::Dropped, name), &[]).await?;
            } else if is_taken(*state) && !self.live.contains_key(name) {
                self.live.insert(name.clone(), LiveStudy::open(session, study).await?);
            }
        }
        Ok(())
    }

    /// Builds the studies that have no dataflow.
    async fn build(&mut self, session: &mut Session, store: &Store, engine: &mut Engine) -> Result<()> {
        let mut stopped: Vec<_> = self.live.values_mut().filter(|study| !study.is_running()).collect();
        if stopped.is_empty() {
            return Ok(());
        }
        let sources = session.query(async |connection| SourceList::read(connection).await).await?;
        self.with_facts.extend(sources.ids());
        let fitting = fitting_for(session, &stopped, None).await?;
        for (study, fitting) in stopped.iter_mut().zip(fitting) {
            study.members.renew_sources(session, &sources).await?;
            study.build(session, store, engine, fitting).await?;
        }
        Ok(())
    }
}

pub(crate) async fn are_awaited(session: &mut Session) -> Result<bool> {
    let statement = "select exists (select from facts.studies where state in ('new', 'dropping'))";
    session.query(async |connection| sqlx::query_scalar(statement).fetch_one(connection).await).await
}

/// For each study, the videos whose state fits it. They are looked up once for all studies that choose videos.
async fn fitting_for(
    session: &mut Session,
    studies: &[&mut LiveStudy],
    among: Option<&[String]>,
) -> Result<Vec<Fitting>> {
    let choosing = studies.iter().filter(|study| study.chooses_videos());
    let conditions: Vec<_> = choosing.map(|study| &study.members.study.conditions).collect();
    let mut found = Vec::new().into_iter();
    if !conditions.is_empty() && among.is_none_or(|ids| !ids.is_empty()) {
        found =
            session.query(async |connection| fitting_videos(connection, &conditions, among).await).await?.into_iter();
    }
    let next = |study: &&mut LiveStudy| study.chooses_videos().then(|| found.next()).flatten().unwrap_or_default();
    Ok(studies.iter().map(next).collect())
}

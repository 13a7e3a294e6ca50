//! The sources, videos and channels that are in a study now.
//!
//! They are held twice. In memory they decide which new facts reach the study's dataflow, and in its tables of members they
//! decide which facts its views show. The facts of other videos are not held: if such a video enters, they are read back.

use std::hash::Hash;

use foldhash::{HashMap, HashSet};
use sqlx::AssertSqlSafe;
use tubeflow_database::{Form, Session};
use tubeflow_events::internal::Fact;
use tubeflow_events::{Result, SourceId, VideoId};
use tubeflow_sql::internal as sql;

use crate::conditions::{Channel, Criteria};
use crate::{Fitting, SourceList, Study};

pub struct Members {
    pub study: Study,
    sources: HashSet<SourceId>,
    /// Empty, as are the next two, unless the study chooses videos.
    videos: Fitting,
    videos_of_channel: HashMap<String, usize>,
    channels: HashSet<String>,
}

#[derive(Clone, Copy)]
pub enum Member {
    Source,
    Video,
    Channel,
}

/// The keys of those that have entered a study, and of those that have left it.
#[derive(Default)]
pub struct Moves {
    pub came: Vec<String>,
    pub gone: Vec<String>,
}

impl Member {
    /// Its table, and the type of that table's key.
    fn table(self) -> (&'static str, &'static str) {
        match self {
            Self::Source => ("facts.member_sources", "bigint"),
            Self::Video => ("facts.member_videos", "text"),
            Self::Channel => ("facts.member_channels", "text"),
        }
    }
}

impl Moves {
    fn note(&mut self, key: impl ToString, was_member: bool, is_member: bool) {
        if was_member != is_member {
            if is_member { &mut self.came } else { &mut self.gone }.push(key.to_string());
        }
    }
}

impl Members {
    /// As its tables have them. The videos' channels are known after the first `renew_videos`.
    pub async fn load(session: &mut Session, study: Study) -> Result<Self> {
        let sources = keys(session, &study, Member::Source, |key| key.parse().ok().map(SourceId)).await?;
        let videos = keys(session, &study, Member::Video, VideoId::parse).await?;
        let channels = keys(session, &study, Member::Channel, Some).await?;
        let videos = videos.into_iter().map(|video| (video, None)).collect();
        Ok(Self { study, sources, videos, videos_of_channel: HashMap::default(), channels })
    }

    /// Spares an empty study the search for its facts.
    pub fn is_empty(&self) -> bool {
        self.sources.is_empty()
            || self.study.conditions.chooses_videos() && self.videos.len() + self.channels.len() == 0
    }

    /// What the study has of these facts.
    pub fn select(&self, facts: &[Fact]) -> Vec<Fact> {
        let conditions = &self.study.conditions;
        let is_about_member = |fact: &Fact| match fact {
            Fact::Channel(reading) => reading.channel_key().is_some_and(|key| self.channels.contains(key.as_str())),
            _ => fact.video().is_some_and(|video| self.videos.contains_key(&video)),
        };
        let of_sources = facts.iter().filter(|fact| self.sources.contains(&fact.source()));
        let of_members = of_sources.filter(|fact| !conditions.chooses_videos() || is_about_member(fact));
        of_members.filter_map(|fact| conditions.cut(fact)).collect()
    }

    /// Stores the moves too, and returns the sources that have moved.
    pub async fn renew_sources(&mut self, session: &mut Session, all: &SourceList) -> Result<Vec<SourceId>> {
        let (wanted, mut moves) = (all.of(&self.study), Moves::default());
        let moved: Vec<_> = wanted.symmetric_difference(&self.sources).copied().collect();
        moved.iter().for_each(|source| moves.note(source.0, !wanted.contains(source), wanted.contains(source)));
        self.sources = wanted;
        self.store(session, Member::Source, &moves).await.map(|()| moved)
    }

    /// Decides anew on the videos `among`, or on all. A member fits, and was seen in the study's sources, days and regions.
    ///
    /// It adds to `channels` those that have gained or lost a video.
    pub async fn renew_videos(
        &mut self,
        session: &mut Session,
        mut fitting: Fitting,
        among: Option<&HashSet<VideoId>>,
        channels: &mut HashSet<String>,
    ) -> Result<Moves> {
        let (sighted, mut moves) = (self.sighted(session, &fitting).await?, Moves::default());
        fitting.retain(|video, _| sighted.contains(video));
        let all = || self.videos.keys().chain(fitting.keys()).copied().collect();
        for video in among.cloned().unwrap_or_else(all) {
            let (old, new) = (self.videos.remove(&video), fitting.remove(&video));
            moves.note(video, old.is_some(), new.is_some());
            if old != new {
                let [old, new] = [old, new.clone()].map(Option::flatten);
                channels.extend(old.iter().chain(&new).cloned());
                self.move_between_channels(old, new);
            }
            self.videos.extend(new.map(|channel| (video, channel)));
        }
        Ok(moves)
    }

    /// Decides anew on the channels `among`, or on all. A member has a reading, and has a video in the study or is named by it.
    pub async fn renew_channels(&mut self, session: &mut Session, among: Option<&HashSet<String>>) -> Result<Moves> {
        if among.is_some_and(HashSet::is_empty) {
            return Ok(Moves::default());
        }
        let keys = among.map(Vec::from_iter);
        let read = session.query(async |connection| {
            sqlx::query_as(sql::STUDY_READ_CHANNELS).persistent(false).bind(&keys).fetch_all(connection).await
        });
        let read: Vec<(String, Option<String>)> = read.await?;
        let (criteria, mut moves) = (Criteria::of(&self.study.conditions), Moves::default());
        let is_wanted = |(key, name): &&(String, Option<String>)| {
            let is_named = || criteria.name(Channel { id: Some(key), name: name.as_deref() });
            self.videos_of_channel.contains_key(key) || self.study.conditions.chooses_only_by_channel() && is_named()
        };
        let wanted: HashSet<_> = read.iter().filter(is_wanted).map(|(key, ..)| key.clone()).collect();
        for key in among.cloned().unwrap_or_else(|| &wanted | &self.channels) {
            moves.note(&key, self.channels.remove(&key), wanted.contains(&key));
        }
        self.channels.extend(wanted);
        Ok(moves)
    }

    /// From here on, the study's views show the facts of those that came, and no longer the facts of those that are gone.
    pub async fn store(&self, session: &mut Session, member: Member, Moves { came, gone }: &Moves) -> Result<()> {
        let (table, key_type) = member.table();
        let (table, keys) =
            (self.study.schemas().translate(table), format!("select json_array_elements_text($1::json)::{key_type}"));
        session.write_rows(Form::Replanned, &format!("delete from {table} where key in ({keys})"), gone).await?;
        session.write_rows(Form::Replanned, &format!("insert into {table} {keys}"), came).await
    }

    async fn sighted(&self, session: &mut Session, videos: &Fitting) -> Result<HashSet<VideoId>> {
        if videos.is_empty() {
            return Ok(HashSet::default());
        }
        let ids = Vec::from_iter(videos.keys().map(VideoId::to_string));
        let statement = self.study.schemas().translate(sql::STUDY_SIGHTED);
        let sighted = session.query(async |connection| {
            let statement = sqlx::query_scalar::<_, String>(AssertSqlSafe(statement.as_str()));
            statement.persistent(false).bind(&ids).fetch_all(connection).await
        });
        Ok(sighted.await?.into_iter().filter_map(VideoId::parse).collect())
    }

    fn move_between_channels(&mut self, from: Option<String>, to: Option<String>) {
        if let Some((channel, videos @ 2..)) = from.and_then(|channel| self.videos_of_channel.remove_entry(&channel)) {
            self.videos_of_channel.insert(channel, videos - 1);
        }
        to.into_iter().for_each(|channel| *self.videos_of_channel.entry(channel).or_default() += 1);
    }
}

async fn keys<K: Eq + Hash>(
    session: &mut Session,
    study: &Study,
    member: Member,
    parse: impl Fn(String) -> Option<K>,
) -> Result<HashSet<K>> {
    let statement = study.schemas().translate(&format!("select key::text from {}", member.table().0));
    let keys = session.query(async |connection| {
        sqlx::query_scalar(AssertSqlSafe(statement.as_str())).persistent(false).fetch_all(connection).await
    });
    Ok(keys.await?.into_iter().filter_map(parse).collect())
}

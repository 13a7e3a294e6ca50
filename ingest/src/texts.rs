//! Titles, descriptions and tags. Each distinct set is analysed once, stored once, and held once and cold.

use std::collections::hash_map::Entry;
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::{HashMap, HashSet};
use futures_util::TryStreamExt;
use hashlink::LruCache;
use rayon::prelude::*;
use sqlx::postgres::PgRow;
use sqlx::{AssertSqlSafe, Connection, PgConnection, Row as _};
use tubeflow_cold::Cold;
use tubeflow_database::copy::CopyBuffer;
use tubeflow_database::{Form, Session, execute};
use tubeflow_events::internal::{Fact, Observation, TextRules, TitleTraits, Wording, Words};
use tubeflow_events::{Links, Portion, Result, Tags, Terms, VideoId};
use tubeflow_sql as sql;
use xxhash_rust::xxh3::xxh3_128;

use crate::columns::{damaged, join_links, split_links};
use crate::known::{Digest, hex};
use crate::stored::in_portion;
use crate::tables::Row;

/// Fewer texts than twice this many are not worth handing to other threads.
const TEXTS_FOR_A_THREAD: usize = 8;

/// So many texts stay unpacked. A day of charts has about as many, and the next day repeats most of them.
const KEPT_UNPACKED: usize = 4096;

/// What a fact takes from its row of `facts.texts`: the tags, the links in the description, and the wording.
type Derived = (Option<Tags>, Option<Links>, Arc<Wording>);

struct StoredText {
    derived: Cold,
    /// The number of stored observations that have it. Only the writer counts them.
    uses: i64,
}

impl StoredText {
    fn new(derived: &Derived) -> Self {
        Self { derived: Cold::pack(derived), uses: 0 }
    }
}

pub struct Texts {
    stored: HashMap<Digest, StoredText>,
    unpacked: Mutex<LruCache<Digest, Derived>>,
    rows: CopyBuffer,
}

impl Default for Texts {
    fn default() -> Self {
        Self { stored: HashMap::default(), unpacked: LruCache::new(KEPT_UNPACKED).into(), rows: CopyBuffer::default() }
    }
}

struct Text<'a> {
    video: VideoId,
    title: Option<&'a str>,
    description: Option<&'a str>,
    tags: Option<Tags>,
}

/// Derives the words and links of the texts that were stored under other rules again, in a transaction of its own.
pub async fn update_derived_text(session: &mut Session, rules: &dyn TextRules) -> Result<()> {
    let update = session.query(async |connection| {
        let mut transaction = connection.begin().await?;
        loop {
            let outdated =
                sqlx::query(sql::TAKE_OUTDATED_TEXTS).bind(rules.version()).fetch_all(&mut *transaction).await?;
            if outdated.is_empty() {
                return transaction.commit().await;
            }
            let (mut texts, mut taken) = (Texts::default(), Vec::new());
            for row in &outdated {
                let (title, description) = (row.try_get(3)?, row.try_get(4)?);
                taken.push((digest_of(row)?, Text { video: video(row)?, tags: tags(row)?, title, description }));
            }
            texts.insert(taken, rules);
            execute(&mut transaction, Form::Copy, sql::COPY_TEXTS, &texts.rows.0).await?;
            // The results no longer follow from the facts.
            let outdate = "update facts.commits set settled_with = null, rebuilt_for_schema = null";
            execute(&mut transaction, Form::Script, outdate, &[]).await?;
        }
    });
    update.await
}

impl Texts {
    pub async fn load(connection: &mut PgConnection, portion: Portion) -> sqlx::Result<Self> {
        let mut texts = Self::default();
        let statement = sql::READ_TEXTS.replace("{portion}", &in_portion("video_id", portion));
        let mut rows = sqlx::query(AssertSqlSafe(statement)).persistent(false).fetch(connection);
        while let Some(row) = rows.try_next().await? {
            let (video, mentioned) = (video(&row)?, row.try_get_unchecked::<Option<&[u8]>, _>(4)?);
            let mentioned = mentioned.map(|joined| split_links(video, joined));
            texts.stored.insert(digest_of(&row)?, StoredText::new(&(tags(&row)?, mentioned, Arc::new(wording(&row)?))));
        }
        Ok(texts)
    }

    /// Notes those of the facts' texts for storing that are not known. Returns the digest of each fact's, if it has any.
    pub fn add(&mut self, facts: &[Fact], rules: &dyn TextRules) -> Vec<Option<Digest>> {
        let (mut new, mut seen, mut encoded) = (Vec::new(), HashSet::default(), CopyBuffer::default());
        let digest = |fact| {
            let text = Text::of(Fact::get(fact)?)?;
            encoded.0.clear();
            text.encode(&mut encoded);
            let digest = xxh3_128(&encoded.0).to_be_bytes();
            if !self.stored.contains_key(&digest) && seen.insert(digest) {
                new.push((digest, text));
            }
            Some(digest)
        };
        let digests = facts.iter().map(digest).collect();
        self.insert(new, rules);
        digests
    }

    /// Gives an observation what comes from its text, in the place of that text. Fails with its video if there is none.
    pub fn fill(&self, row: &mut Row) -> Result<(), VideoId> {
        let (Fact::Observation(observation), Some(digest)) = (&mut row.fact, row.text) else { return Ok(()) };
        let (tags, mentioned, wording) = self.derived(digest).ok_or(observation.video)?;
        (observation.title, observation.description) = (None, None);
        (observation.profile.tags, observation.mentioned, observation.wording) = (tags, mentioned, Some(wording));
        Ok(())
    }

    fn derived(&self, digest: Digest) -> Option<Derived> {
        let mut unpacked = self.unpacked.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(derived) = unpacked.get(&digest) {
            return Some(derived.clone());
        }
        let derived: Derived = self.stored.get(&digest)?.derived.unpack();
        unpacked.insert(digest, derived.clone());
        Some(derived)
    }

    pub async fn send(&mut self, session: &mut Session) -> Result<()> {
        self.rows.send(session, sql::COPY_TEXTS).await
    }

    pub async fn count_uses(&mut self, connection: &mut PgConnection) -> sqlx::Result<()> {
        let mut counts = sqlx::query(sql::COUNT_TEXT_USES).persistent(false).fetch(connection);
        while let Some(row) = counts.try_next().await? {
            let uses = row.try_get(1)?;
            self.stored.entry(digest_of(&row)?).and_modify(|text| text.uses = uses);
        }
        Ok(())
    }

    /// For an observation that is being stored.
    pub fn note_use(&mut self, digest: Digest) {
        self.stored.entry(digest).and_modify(|text| text.uses += 1);
    }

    /// Takes the digest of each observation that has been deleted, and deletes the texts that none has any more.
    pub async fn end_uses(&mut self, session: &mut Session, digests: impl Iterator<Item = Digest>) -> Result<()> {
        let mut unused = Vec::new();
        for digest in digests {
            if let Entry::Occupied(text) = self.stored.entry(digest).and_modify(|text| text.uses -= 1)
                && text.get().uses == 0
            {
                unused.push(text.remove_entry().0);
            }
        }
        session.write_rows(Form::Replanned, sql::DELETE_TEXTS, &Vec::from_iter(unused.into_iter().map(hex))).await
    }

    /// Derives them on all cores.
    fn insert(&mut self, texts: Vec<(Digest, Text)>, rules: &dyn TextRules) {
        let texts = texts.into_par_iter().with_min_len(TEXTS_FOR_A_THREAD);
        for (digest, (stored, row)) in
            texts.map(|(digest, text)| (digest, text.derive(digest, rules))).collect::<Vec<_>>()
        {
            self.rows.0.extend(row.0);
            self.stored.insert(digest, stored);
        }
    }
}

impl<'a> Text<'a> {
    fn of(Observation { video, title, description, profile, .. }: &'a Observation) -> Option<Self> {
        let (title, description, tags) = (title.as_deref(), description.as_deref(), profile.tags.clone());
        (title.is_some() || description.is_some() || tags.is_some()).then_some(Self {
            video: *video,
            title,
            description,
            tags,
        })
    }

    /// With its row of `facts.texts`.
    fn derive(self, digest: Digest, rules: &dyn TextRules) -> (StoredText, CopyBuffer) {
        let mentioned = self.description.map(|description| Links::in_description(self.video, description));
        let (wording, search) = rules.derive(self.title, self.description, self.tags.as_ref());
        let traits = wording.title.as_ref().map(|(_, traits)| traits);
        let mut row = CopyBuffer::default();
        row.start_row(17);
        row.field(Some(digest));
        self.encode(&mut row);
        row.field(Some(rules.version().to_be_bytes()));
        row.field(mentioned.as_ref().map(join_links));
        row.field(traits.map(|traits| traits.characters.to_be_bytes()));
        row.field(traits.map(|traits| traits.words.to_be_bytes()));
        row.field(traits.map(|traits| [u8::from(traits.has_digits)]));
        row.field(traits.and_then(|traits| traits.language.as_ref()));
        row.field(traits.and_then(|traits| traits.sentiment).map(i16::to_be_bytes));
        row.field(traits.map(|traits| traits.keywords.joined()));
        row.field(wording.description.as_ref().map(Words::joined));
        row.field(search.title);
        row.field(search.tags);
        row.field(traits.and_then(|traits| traits.terms.as_ref()).map(Terms::joined));
        (StoredText::new(&(self.tags, mentioned, Arc::new(wording))), row)
    }

    fn encode(&self, rows: &mut CopyBuffer) {
        rows.field(Some(self.video.to_ascii()));
        rows.field(self.title);
        rows.field(self.description);
        rows.text_array(self.tags.as_ref().map(Tags::iter));
    }
}

/// Every statement on texts starts with the digest, the video and the tags.
fn digest_of(row: &PgRow) -> sqlx::Result<Digest> {
    row.try_get_unchecked(0)
}

fn video(row: &PgRow) -> sqlx::Result<VideoId> {
    VideoId::parse(row.try_get_unchecked::<&[u8], _>(1)?).ok_or_else(|| damaged("a text has a bad video id"))
}

fn tags(row: &PgRow) -> sqlx::Result<Option<Tags>> {
    let tags: Option<Vec<String>> = row.try_get(2)?;
    Ok(Tags::new(tags.iter().flatten().map(String::as_str)))
}

/// Reads the columns of `read_texts.sql`.
fn wording(row: &PgRow) -> sqlx::Result<Wording> {
    let text = |column| row.try_get::<Option<&str>, _>(column);
    let traits = || {
        Ok::<_, sqlx::Error>(Arc::new(TitleTraits {
            characters: row.try_get::<i32, _>(5)? as u32,
            words: row.try_get::<i32, _>(6)? as u32,
            has_digits: row.try_get(7)?,
            language: text(8)?.map(Into::into),
            sentiment: row.try_get(9)?,
            keywords: Words::from_joined(row.try_get(10)?),
            terms: text(12)?.map(Terms::from_joined),
        }))
    };
    let title = text(3)?.map(|title| traits().map(|traits| (title.into(), traits))).transpose()?;
    Ok(Wording { title, description: text(11)?.map(Words::from_joined) })
}

//! Titles, descriptions and tags. Each distinct set is analysed once, stored once and held once.

use std::sync::Arc;

use foldhash::HashMap;
use futures_util::TryStreamExt;
use sqlx::postgres::PgRow;
use sqlx::{AssertSqlSafe, Connection, PgConnection, Row};
use tubeflow_database::copy::CopyBuffer;
use tubeflow_database::{Form, Session, execute};
use tubeflow_events::{
    Fact, Links, Observation, Portion, Result, Tags, Terms, TextRules, TitleTraits, VideoId, Wording, Words,
};
use tubeflow_sql as sql;
use xxhash_rust::xxh3::xxh3_128;

use crate::columns::{join_links, split_links};
use crate::known::{Digest, hex};
use crate::row::damaged;
use crate::stored::in_portion;

/// What a fact takes from its row of `facts.texts`.
struct Derived {
    tags: Option<Tags>,
    mentioned: Option<Links>,
    wording: Arc<Wording>,
}

#[derive(Default)]
pub struct Texts {
    derived: HashMap<Digest, Derived>,
    rows: CopyBuffer,
}

struct Text<'a> {
    video: VideoId,
    title: Option<&'a str>,
    description: Option<&'a str>,
    tags: Option<Tags>,
}

/// Derives the words and links of the texts that were stored under other rules again, in a transaction of its own.
pub async fn update_derived_text(session: &mut Session, rules: TextRules) -> Result<()> {
    let update = session.query(async |connection| {
        let mut transaction = connection.begin().await?;
        loop {
            let outdated =
                sqlx::query(sql::TAKE_OUTDATED_TEXTS).bind(rules.version).fetch_all(&mut *transaction).await?;
            if outdated.is_empty() {
                return transaction.commit().await;
            }
            let mut texts = Texts::default();
            for row in outdated {
                let (title, description) = (row.try_get(3)?, row.try_get(4)?);
                let text = Text { video: video(&row)?, tags: tags(&row)?, title, description };
                texts.insert(digest_of(&row)?, text, rules);
            }
            execute(&mut transaction, Form::Copy, sql::COPY_TEXTS, &texts.rows.0).await?;
        }
    });
    update.await
}

impl Texts {
    pub async fn load(connection: &mut PgConnection, portion: Portion) -> sqlx::Result<Self> {
        let mut texts = Self::default();
        let statement = sql::READ_TEXTS.replace("{portion}", &in_portion(portion));
        let mut rows = sqlx::query(AssertSqlSafe(statement)).persistent(false).fetch(connection);
        while let Some(row) = rows.try_next().await? {
            let (video, mentioned) = (video(&row)?, row.try_get_unchecked::<Option<&[u8]>, _>(4)?);
            let mentioned = mentioned.map(|joined| split_links(video, joined));
            let derived = Derived { tags: tags(&row)?, mentioned, wording: Arc::new(wording(&row)?) };
            texts.derived.insert(digest_of(&row)?, derived);
        }
        Ok(texts)
    }

    /// Notes the observation's text for storing, unless it is known, and returns its digest, if it has any.
    pub fn add(&mut self, observation: &Observation, rules: TextRules) -> Option<Digest> {
        let Observation { title, description, fact, .. } = observation;
        if title.is_none() && description.is_none() && fact.profile.tags.is_none() {
            return None;
        }
        let text = Text {
            video: fact.video,
            title: title.as_deref(),
            description: description.as_deref(),
            tags: fact.profile.tags.clone(),
        };
        let start = self.rows.0.len();
        text.encode(&mut self.rows);
        let digest = xxh3_128(&self.rows.0[start..]).to_be_bytes();
        self.rows.0.truncate(start);
        if !self.derived.contains_key(&digest) {
            self.insert(digest, text, rules);
        }
        Some(digest)
    }

    /// Gives a fact what comes from its text. Returns false if there is no text with that digest.
    pub fn fill(&self, fact: &mut Fact, digest: Option<Digest>) -> bool {
        let Some(digest) = digest else { return true };
        let Some(derived) = self.derived.get(&digest) else { return false };
        fact.profile.tags = derived.tags.clone();
        fact.mentioned = derived.mentioned.clone();
        fact.wording = Some(derived.wording.clone());
        true
    }

    pub async fn send(&mut self, session: &mut Session) -> Result<()> {
        self.rows.send(session, sql::COPY_TEXTS).await
    }

    /// Deletes those of `digests` that no observation has any more.
    pub async fn delete_unused(&mut self, session: &mut Session, digests: impl Iterator<Item = Digest>) -> Result<()> {
        let digests = serde_json::Value::from_iter(digests.map(hex)).to_string();
        let unused = session.query(async |connection| {
            let rows =
                sqlx::query(sql::READ_UNUSED_TEXTS).persistent(false).bind(&digests).fetch_all(connection).await?;
            rows.iter().map(digest_of).collect()
        });
        let unused: Vec<Digest> = unused.await?;
        for digest in &unused {
            self.derived.remove(digest);
        }
        session.write_rows(Form::Replanned, sql::DELETE_TEXTS, &Vec::from_iter(unused.into_iter().map(hex))).await
    }

    fn insert(&mut self, digest: Digest, text: Text, rules: TextRules) {
        let mentioned = text.description.map(|description| Links::in_description(text.video, description));
        let (wording, search) = (rules.derive)(text.title, text.description, text.tags.as_ref());
        let traits = wording.title.as_ref().map(|(_, traits)| traits);
        let rows = &mut self.rows;
        rows.start_row(17);
        rows.field(Some(digest));
        text.encode(rows);
        rows.field(Some(rules.version.to_be_bytes()));
        rows.field(mentioned.as_ref().map(join_links));
        rows.field(traits.map(|traits| traits.characters.to_be_bytes()));
        rows.field(traits.map(|traits| traits.words.to_be_bytes()));
        rows.field(traits.map(|traits| [u8::from(traits.has_digits)]));
        rows.field(traits.and_then(|traits| traits.language.as_ref()));
        rows.field(traits.and_then(|traits| traits.sentiment).map(i16::to_be_bytes));
        rows.field(traits.map(|traits| traits.keywords.joined()));
        rows.field(wording.description.as_ref().map(Words::joined));
        rows.field(search.title);
        rows.field(search.tags);
        rows.field(traits.and_then(|traits| traits.terms()).map(Terms::joined));
        self.derived.insert(digest, Derived { tags: text.tags, mentioned, wording: Arc::new(wording) });
    }
}

impl Text<'_> {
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
            keywords: Words::from_joined(row.try_get(10)?).with_terms(text(12)?.map(Terms::from_joined)),
        }))
    };
    let title = text(3)?.map(|title| traits().map(|traits| (title.into(), traits))).transpose()?;
    Ok(Wording { title, description: text(11)?.map(Words::from_joined) })
}

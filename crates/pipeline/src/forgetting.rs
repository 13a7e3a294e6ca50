//! Finds the stored sources that a user means by a path or a name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use sqlx::PgConnection;
use tubeflow_events::{Error, Result, SourceId, Stop};
use tubeflow_ingest::{StoredSource, count_facts, stored_sources};
use tubeflow_producer::replay;

/// What is to be forgotten.
pub struct Choice {
    /// A source as the views list it has several ids if streams have repeated it.
    pub ids: Vec<SourceId>,
    pub sources: Vec<Chosen>,
    pub warnings: Vec<String>,
}

pub struct Chosen {
    pub name: String,
    pub facts: i64,
    pub rejects: i64,
}

impl Choice {
    /// Fails if any target means no source. The outer error is the database's.
    pub async fn of(targets: &[Target], connection: &mut PgConnection) -> sqlx::Result<Result<Self>> {
        let mut sources = stored_sources(connection).await?;
        sources.extend(unlisted_sources(targets, &sources, connection).await?);
        let mut identities = BTreeSet::new();
        for target in targets {
            let found = target.find(&sources);
            if found.is_empty() {
                return Ok(Err(Error::new(format!(
                    "nothing was loaded from {}, so nothing is forgotten",
                    target.typed
                ))
                .hint("give a file that was loaded, or a name that `tubeflow query sources` lists")));
            }
            identities.extend(found);
        }
        let (chosen, others): (Vec<_>, Vec<_>) =
            sources.into_iter().partition(|source| identities.contains(&source.identity));
        let ids: Vec<_> = chosen.iter().map(|source| source.id).collect();
        let facts = count_facts(connection, &ids).await?;
        let mut listed = BTreeMap::new();
        for source in chosen {
            let sum = listed.entry(source.identity).or_insert(Chosen {
                name: source.name,
                facts: 0,
                rejects: source.rejects,
            });
            sum.facts += facts.get(&source.id).unwrap_or(&0);
        }
        let mut sources = Vec::from_iter(listed.into_values());
        sources.sort_by(|a, b| a.name.cmp(&b.name));
        let namesakes: BTreeSet<_> =
            targets.iter().flat_map(|target| target.named(&others)).map(|source| &source.name).collect();
        let stays = |name| {
            format!("{name} was also loaded with other content, which stays; forgetting it again takes that too")
        };
        let empty = sources.iter().filter(|source| source.facts + source.rejects == 0).map(|source| {
            format!(
                "{} has no facts of its own; if it held Kafka messages, forget the sources that those name",
                source.name
            )
        });
        let warnings = namesakes.into_iter().map(stays).chain(empty).collect();
        Ok(Ok(Self { ids, sources, warnings }))
    }
}

/// Another program's messages name their source, which is listed only if it has also sent a `sources` message.
async fn unlisted_sources(
    targets: &[Target],
    listed: &[StoredSource],
    connection: &mut PgConnection,
) -> sqlx::Result<Vec<StoredSource>> {
    let mut labelled: Vec<_> = targets.iter().map(|target| (SourceId::from_label(&target.typed), target)).collect();
    labelled.retain(|(_, target)| target.find(listed).is_empty());
    if labelled.is_empty() {
        return Ok(Vec::new());
    }
    let facts = count_facts(connection, &Vec::from_iter(labelled.iter().map(|(id, _)| *id))).await?;
    labelled.retain(|(id, _)| facts.contains_key(id));
    let source = |(id, target): (_, &Target)| StoredSource {
        id,
        identity: id,
        name: target.typed.clone(),
        content: None,
        rejects: 0,
    };
    Ok(labelled.into_iter().map(source).collect())
}

/// A path or a source's name, as the user has typed it.
pub struct Target {
    typed: String,
    /// The name and the digest of each file that is there now.
    documents: Vec<(String, i64)>,
}

impl Target {
    /// Reads the files, if it is a path. One that cannot be read can still be found by its name.
    pub fn read(path: PathBuf, stop: &Stop) -> Self {
        let typed = path.display().to_string();
        let is_readable = path.is_file() || path.is_dir();
        Self { typed, documents: if is_readable { replay::contents(&[path], stop) } else { Vec::new() } }
    }

    /// The identities of the sources that it means.
    ///
    /// A file means the sources with its content. A name means those that have it or lie below it, unless the content
    /// has shown which of several files of one name is meant.
    fn find(&self, sources: &[StoredSource]) -> BTreeSet<SourceId> {
        let by_content: Vec<_> =
            self.documents.iter().flat_map(|(name, digest)| with_content(sources, name, *digest)).collect();
        let found_names: BTreeSet<_> = by_content.iter().map(|source| place(&source.name)).collect();
        let by_name = self
            .named(sources)
            .filter(|source| source.content.is_none() || !found_names.contains(&place(&source.name)));
        by_name.chain(by_content.iter().copied()).map(|source| source.identity).collect()
    }

    fn named<'a>(&self, sources: &'a [StoredSource]) -> impl Iterator<Item = &'a StoredSource> {
        let typed = place(&self.typed);
        let documents: BTreeSet<_> = self.documents.iter().map(|(name, _)| place(name)).collect();
        sources.iter().filter(move |source| {
            let place = place(&source.name);
            // `stdin` and the names of polls and partitions lie in no folder.
            let is_path = source.name.contains('/') && !source.name.starts_with("kafka:");
            place == typed || documents.contains(&place) || is_path && place.starts_with(&typed)
        })
    }
}

/// Two days' files may have the same content. Those count whose names end most like this one.
fn with_content<'a>(sources: &'a [StoredSource], name: &str, digest: i64) -> Vec<&'a StoredSource> {
    let mut same: Vec<_> = sources.iter().filter(|source| source.content == Some(digest)).collect();
    let name = place(name);
    let likeness = |source: &StoredSource| {
        place(&source.name).iter().rev().zip(name.iter().rev()).take_while(|(a, b)| a == b).count()
    };
    let most = same.iter().map(|source| likeness(source)).max();
    same.retain(|source| Some(likeness(source)) == most);
    same
}

/// A name as a path from the root, without `.` and `..`. A relative one is taken to start in the current folder.
fn place(name: &str) -> PathBuf {
    let mut place = PathBuf::new();
    for part in std::path::absolute(name).unwrap_or_else(|_| Path::new(name).to_owned()).components() {
        if part == Component::ParentDir { _ = place.pop() } else { place.push(part) }
    }
    place
}

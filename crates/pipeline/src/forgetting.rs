//! Finds the stored sources that a user means by a path or a name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use sqlx::PgConnection;
use tubeflow_events::{Error, Result, SourceId, Stop};
use tubeflow_ingest::{StoredSource, count_facts, stored_sources};
use tubeflow_producer::replay;

/// What is to be forgotten.
pub struct Selection {
    /// A source as the views list it has several ids if streams have repeated it.
    pub ids: Vec<SourceId>,
    pub sources: Vec<Selected>,
    pub warnings: Vec<String>,
}

pub struct Selected {
    pub name: String,
    pub facts: i64,
    pub rejects: i64,
}

impl Selection {
    /// Fails if any argument means no source. The outer error is the database's.
    pub async fn of(arguments: &[Argument], connection: &mut PgConnection) -> sqlx::Result<Result<Self>> {
        let mut sources = stored_sources(connection).await?;
        sources.extend(unlisted_sources(arguments, &sources, connection).await?);
        let mut identities = BTreeSet::new();
        for argument in arguments {
            let found = argument.find(&sources);
            if found.is_empty() {
                return Ok(Err(Error::new(format!(
                    "nothing was loaded from {}, so nothing is forgotten",
                    argument.typed
                ))
                .hint("give a file that was loaded, or a name that `tubeflow query sources` lists")));
            }
            identities.extend(found);
        }
        let (selected, others): (Vec<_>, Vec<_>) =
            sources.into_iter().partition(|source| identities.contains(&source.identity));
        let ids: Vec<_> = selected.iter().map(|source| source.id).collect();
        let facts = count_facts(connection, &ids).await?;
        let mut listed = BTreeMap::new();
        for source in selected {
            let sum = listed.entry(source.identity).or_insert(Selected {
                name: source.name,
                facts: 0,
                rejects: source.rejects,
            });
            sum.facts += facts.get(&source.id).unwrap_or(&0);
        }
        let mut sources = Vec::from_iter(listed.into_values());
        sources.sort_by(|a, b| a.name.cmp(&b.name));
        let names: BTreeSet<_> = sources.iter().map(|source| &source.name).collect();
        let namesakes: BTreeSet<_> =
            others.iter().map(|source| &source.name).filter(|name| names.contains(name)).collect();
        let stays =
            |name| format!("{name} was also loaded with other content, which stays; that is now found by the name");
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
    arguments: &[Argument],
    listed: &[StoredSource],
    connection: &mut PgConnection,
) -> sqlx::Result<Vec<StoredSource>> {
    let mut labelled: Vec<_> =
        arguments.iter().map(|argument| (SourceId::from_label(&argument.typed), argument)).collect();
    labelled.retain(|(_, argument)| argument.find(listed).is_empty());
    if labelled.is_empty() {
        return Ok(Vec::new());
    }
    let facts = count_facts(connection, &Vec::from_iter(labelled.iter().map(|(id, _)| *id))).await?;
    labelled.retain(|(id, _)| facts.contains_key(id));
    let source = |(id, argument): (_, &Argument)| StoredSource {
        id,
        identity: id,
        name: argument.typed.clone(),
        content: None,
        rejects: 0,
    };
    Ok(labelled.into_iter().map(source).collect())
}

/// A path or a source's name, as the user has typed it.
pub struct Argument {
    typed: String,
    /// The name and the digest of each file that is there now.
    documents: Vec<(String, i64)>,
}

impl Argument {
    /// Reads the files, if it is a path. One that cannot be read can still be found by its name.
    pub fn read(path: PathBuf, stop: &Stop) -> Self {
        let typed = path.display().to_string();
        let is_readable = path.is_file() || path.is_dir();
        Self { typed, documents: if is_readable { replay::contents(&[path], stop) } else { Vec::new() } }
    }

    /// The identities of the sources that it means.
    ///
    /// A file means the sources with its content. Without any, it has been edited or an earlier release has loaded it,
    /// and its name counts. A relative name may have been loaded from another folder, so a folder that exists takes all
    /// the names below it only if the content of one of its files shows that it is the same folder.
    fn find(&self, sources: &[StoredSource]) -> BTreeSet<SourceId> {
        let mut found = Vec::new();
        let mut is_same_folder = self.documents.is_empty();
        let mut by_path = BTreeMap::<_, Vec<_>>::new();
        sources.iter().for_each(|source| by_path.entry(absolute(&source.name)).or_default().push(source));
        for (name, digest) in &self.documents {
            let (by_content, namesakes) =
                (with_content(sources, name, *digest), by_path.remove(&absolute(name)).unwrap_or_default());
            is_same_folder |= namesakes.iter().any(|source| source.content == Some(*digest));
            found.extend(namesakes.into_iter().filter(|source| by_content.is_empty() || source.content.is_none()));
            found.extend(by_content);
        }
        found.extend(by_path.remove(&absolute(&self.typed)).unwrap_or_default());
        // `.` is no name, and `stdin` lies in no folder.
        let typed = without_dots(&self.typed);
        let is_below =
            |source: &&StoredSource| !typed.as_os_str().is_empty() && without_dots(&source.name).starts_with(&typed);
        let is_document = self.documents.iter().any(|(name, _)| *name == self.typed);
        found.extend(
            sources
                .iter()
                .filter(is_below)
                .filter(|source| !is_document && (is_same_folder || source.content.is_none())),
        );
        found.into_iter().map(|source| source.identity).collect()
    }
}

/// Two days' files may have the same content, and are different sources. Those count whose names end most like this one.
fn with_content<'a>(sources: &'a [StoredSource], name: &str, digest: i64) -> Vec<&'a StoredSource> {
    let is_copy =
        |source: &&StoredSource| source.content == Some(digest) && !replay::names_disagree(&source.name, name);
    let mut copies: Vec<_> = sources.iter().filter(is_copy).collect();
    let path = absolute(name);
    let likeness = |source: &StoredSource| {
        absolute(&source.name).iter().rev().zip(path.iter().rev()).take_while(|(a, b)| a == b).count()
    };
    let most = copies.iter().map(|source| likeness(source)).max();
    let is_ambiguous = most == Some(0) && copies.iter().any(|source| source.name != copies[0].name);
    copies.retain(|source| Some(likeness(source)) == most && !is_ambiguous);
    copies
}

/// A relative name is taken to start in the current folder.
fn absolute(name: &str) -> PathBuf {
    let mut path = PathBuf::new();
    for part in std::path::absolute(name).unwrap_or_else(|_| Path::new(name).to_owned()).components() {
        if part == Component::ParentDir { _ = path.pop() } else { path.push(part) }
    }
    path
}

fn without_dots(name: &str) -> PathBuf {
    Path::new(name).components().filter(|part| *part != Component::CurDir).collect()
}

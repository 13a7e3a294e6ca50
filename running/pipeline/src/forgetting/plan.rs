//! Turns what all arguments mean into what is deleted, or refuses if any of them leaves that open.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sqlx::PgConnection;
use tubeflow_events::internal::SourcePath;
use tubeflow_events::{Error, Result, SourceId};
use tubeflow_ingest::count_facts;
use tubeflow_producer::replay::internal::locate;

use super::Argument;
use super::catalog::{Catalog, Source, is_occupied};

const MOST_CANDIDATES_SHOWN: usize = 20;

/// What the writer deletes.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Forgetting {
    pub sources: Vec<SourceId>,
    /// Of sources that stay, since a copy was loaded from another place too.
    pub paths: Vec<SourcePath>,
}

#[derive(Default)]
pub struct Plan {
    pub forgetting: Forgetting,
    /// Each with its path, unless its name leads there from the current folder.
    pub sources: Vec<(Selected, Option<String>)>,
    pub warnings: Vec<String>,
}

pub struct Selected {
    pub name: String,
    pub facts: i64,
    pub rejects: i64,
}

/// The places of sources in the catalog, each with its paths that are meant. `None` among those stands for all.
type Meant = BTreeMap<usize, BTreeSet<Option<PathBuf>>>;

impl Plan {
    /// Fails if any argument means no source, or leaves open which and `takes_candidates` is false. The outer error is
    /// the database's.
    pub async fn of(
        arguments: &[Argument],
        takes_candidates: bool,
        connection: &mut PgConnection,
    ) -> sqlx::Result<Result<Self>> {
        let catalog = Catalog::read(connection).await?;
        let meant = match meant(arguments, takes_candidates, &catalog) {
            Ok(meant) => meant,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let mut plan = Self::default();
        let mut going = Vec::new();
        for (&index, paths) in &meant {
            let source = &catalog.sources[index];
            if !plan.keep_for_a_copy(source, paths) {
                going.push(source);
            }
        }
        going.sort_by_key(|source| &source.name);
        plan.forgetting.sources = going.iter().flat_map(|source| &source.ids).copied().collect();
        let facts = count_facts(connection, &plan.forgetting.sources).await?;
        for source in going {
            let has_other_version = source.known_or_supposed_paths().any(|path| {
                let versions = catalog.by_path.at(path).iter().chain(catalog.by_supposed_path.at(path));
                versions.into_iter().any(|other| !meant.contains_key(other))
            });
            plan.list(source, source.ids.iter().filter_map(|id| facts.get(id)).sum(), has_other_version);
        }
        plan.warnings.dedup();
        Ok(Ok(plan))
    }

    /// A path where nothing lies any more does not count, since the file has been moved from there.
    fn keep_for_a_copy(&mut self, source: &Source, meant: &BTreeSet<Option<PathBuf>>) -> bool {
        let (meant, others): (Vec<_>, Vec<_>) =
            source.paths.iter().partition(|path| meant.contains(&None) || meant.contains(&Some(path.into())));
        let Some(copy) = others.into_iter().find(|path| is_occupied(path)) else { return false };
        for path in meant {
            self.warnings.push(format!("the facts of {path} stay, since the same file was also loaded from {copy}"));
            self.forgetting.paths.push(SourcePath { source: source.identity, path: path.clone() });
        }
        true
    }

    fn list(&mut self, Source { name, rejects, paths, .. }: &Source, facts: i64, has_other_version: bool) {
        if has_other_version {
            self.warnings
                .push(format!("{name} was also loaded with other content, which stays; that is now found by the name"));
        }
        if facts + rejects == 0 {
            self.warnings.push(format!(
                "{name} has no facts of its own; if it held Kafka messages, forget the sources that those name"
            ));
        }
        let path = paths.first().filter(|_| !paths.contains(&locate(Path::new(name)))).cloned();
        self.sources.push((Selected { name: name.clone(), facts, rejects: *rejects }, path));
    }
}

fn meant(arguments: &[Argument], takes_candidates: bool, catalog: &Catalog) -> Result<Meant> {
    let (mut meant, mut doubts) = (Meant::new(), Vec::new());
    for argument in arguments {
        let mut matches = argument.find(catalog);
        if matches.sure.is_empty() && matches.candidates.is_empty() {
            return Err(Error::new(format!("nothing was loaded from {}, so nothing is forgotten", argument.typed))
                .hint("give a file that was loaded, or a name that `tubeflow query sources` lists"));
        }
        if takes_candidates {
            matches.sure.extend(std::mem::take(&mut matches.candidates).into_iter().map(|source| (source, None)));
        }
        for (source, path) in matches.sure {
            meant.entry(source).or_default().insert(path);
        }
        doubts.push((argument, matches.candidates));
    }
    for (argument, mut candidates) in doubts {
        // Another argument may have settled it.
        candidates.retain(|source| !meant.contains_key(source));
        if !candidates.is_empty() {
            return Err(ambiguous(argument, candidates.into_iter().map(|source| &catalog.sources[source]).collect()));
        }
    }
    Ok(meant)
}

fn ambiguous(argument: &Argument, mut candidates: Vec<&Source>) -> Error {
    candidates.sort_by_key(|source| (&source.name, &source.paths));
    let line = |source: &&Source| {
        let whence = source.paths.first().map_or("its folder was not recorded".into(), |path| format!("from {path}"));
        format!("{}  {}  ({whence})", source.ids[0], source.name)
    };
    let mut lines: Vec<_> = candidates.iter().take(MOST_CANDIDATES_SHOWN).map(line).collect();
    lines.extend((candidates.len() > lines.len()).then(|| format!("and {} more", candidates.len() - lines.len())));
    Error::new(format!("cannot tell whether {} means these sources, so nothing is forgotten", argument.typed))
        .because(lines.join("\n"))
        .hint("give the files themselves, or the ids of those to forget; --all-candidates takes them all")
}

//! The stored sources, indexed by each thing that a user may know of one.

use std::collections::{BTreeMap, HashMap};
use std::path::{Component, Path, PathBuf};

use sqlx::PgConnection;
use tubeflow_events::SourceId;
use tubeflow_ingest::internal::{UNNAMED, stored_paths};
use tubeflow_ingest::{StoredSource, stored_sources};
use tubeflow_producer::replay::internal::locate;

/// A source as the views list it: a file or a stream, and the streams that repeat it.
pub struct Source {
    pub identity: SourceId,
    pub ids: Vec<SourceId>,
    pub name: String,
    pub content: Option<i64>,
    pub rejects: i64,
    /// Where replays have found it.
    pub paths: Vec<String>,
    /// For one without paths that may be a file: where its name leads from the current folder.
    pub supposed_path: Option<String>,
}

impl Source {
    pub fn known_or_supposed_paths(&self) -> impl Iterator<Item = &String> {
        self.paths.iter().chain(&self.supposed_path)
    }
}

/// Whether a file is there, or an archive that may hold it.
pub fn is_occupied(path: &str) -> bool {
    Path::new(path).ancestors().find(|path| path.exists()).is_some_and(Path::is_file)
}

pub fn without_dots(name: &str) -> PathBuf {
    Path::new(name).components().filter(|part| *part != Component::CurDir).collect()
}

/// The indexes give places in `sources`.
#[derive(Default)]
pub struct Catalog {
    pub sources: Vec<Source>,
    pub by_id: HashMap<SourceId, usize>,
    pub by_content: HashMap<i64, Vec<usize>>,
    pub by_name: PathIndex,
    pub by_path: PathIndex,
    pub by_supposed_path: PathIndex,
}

impl Catalog {
    pub async fn read(connection: &mut PgConnection) -> sqlx::Result<Self> {
        let (mut catalog, mut paths) = (Self::default(), stored_paths(connection).await?);
        let mut by_identity = HashMap::new();
        for stored in stored_sources(connection).await? {
            let (id, identity) = (stored.id, stored.identity);
            let index = *by_identity
                .entry(identity)
                .or_insert_with(|| catalog.add(stored, paths.remove(&identity).unwrap_or_default()));
            catalog.sources[index].ids.push(id);
            catalog.by_id.insert(id, index);
        }
        Ok(catalog)
    }

    fn add(
        &mut self,
        StoredSource { id, identity, name, content, rejects }: StoredSource,
        mut paths: Vec<String>,
    ) -> usize {
        let is_no_file = id.is_provisional() || name == "stdin" || name.starts_with(UNNAMED);
        let mut supposed_path = (paths.is_empty() && !is_no_file).then(|| locate(name.as_ref()));
        // An absolute name leads to the same place from any folder.
        paths.extend(supposed_path.take_if(|_| Path::new(&name).is_absolute()));
        let index = self.sources.len();
        content.into_iter().for_each(|content| self.by_content.entry(content).or_default().push(index));
        self.by_name.insert(without_dots(&name), index);
        paths.iter().for_each(|path| self.by_path.insert(path.into(), index));
        supposed_path.iter().for_each(|path| self.by_supposed_path.insert(path.into(), index));
        self.sources.push(Source { identity, ids: Vec::new(), name, content, rejects, paths, supposed_path });
        index
    }
}

/// Paths sort by their parts, so all that lie below one follow it directly.
#[derive(Default)]
pub struct PathIndex(BTreeMap<PathBuf, Vec<usize>>);

impl PathIndex {
    fn insert(&mut self, path: PathBuf, source: usize) {
        self.0.entry(path).or_default().push(source);
    }

    pub fn at(&self, path: impl AsRef<Path>) -> &[usize] {
        self.0.get(path.as_ref()).map_or(&[], Vec::as_slice)
    }

    pub fn at_or_below<'a>(&'a self, start: &'a Path) -> impl Iterator<Item = (&'a Path, usize)> {
        let entries = self.0.range(start.to_owned()..).take_while(move |(path, _)| path.starts_with(start));
        entries.flat_map(|(path, sources)| sources.iter().map(|&source| (path.as_path(), source)))
    }
}

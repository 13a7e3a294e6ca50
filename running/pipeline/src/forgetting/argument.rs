//! What one argument of `forget` means. A path and a content are proof. A relative name alone is not, since the same
//! name may have been loaded from another folder.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use tubeflow_events::{SourceId, Stop};
use tubeflow_producer::replay::internal::{PresentDocument, locate, present_documents};
use tubeflow_producer::replay::names_disagree;

use super::catalog::{Catalog, Source, is_occupied, without_dots};

/// A path, or a source's name or id, as the user has typed it.
pub struct Argument {
    pub(super) typed: String,
    location: String,
    exists: bool,
    is_folder: bool,
    /// Those that are there now.
    documents: Vec<PresentDocument>,
}

/// Sources, by their places in the catalog.
#[derive(Default)]
pub struct Matches {
    /// Each with the one of its paths that is meant, or with `None` if all are.
    pub sure: Vec<(usize, Option<PathBuf>)>,
    pub candidates: BTreeSet<usize>,
}

impl Matches {
    fn add_whole(&mut self, sources: impl IntoIterator<Item = usize>) {
        self.sure.extend(sources.into_iter().map(|source| (source, None)));
    }

    fn add(&mut self, sources: Vec<usize>, is_sure: bool) {
        if is_sure { self.add_whole(sources) } else { self.candidates.extend(sources) }
    }
}

impl Argument {
    /// Reads the files, if it is a path. One that cannot be read can still be found by where it lay.
    pub fn read(path: PathBuf, stop: &Stop) -> Self {
        let (typed, location, is_folder) = (path.display().to_string(), locate(&path), path.is_dir());
        let exists = is_folder || path.is_file();
        let documents = if exists { present_documents(&[path], stop) } else { Vec::new() };
        Self { typed, location, exists, is_folder, documents }
    }

    pub(super) fn find(&self, catalog: &Catalog) -> Matches {
        let mut matches = Matches::default();
        self.documents.iter().for_each(|document| self.find_document(document, catalog, &mut matches));
        if !self.documents.iter().any(|document| document.path.as_ref() == Some(&self.location)) {
            let below = catalog.by_path.at_or_below(self.location.as_ref());
            matches.sure.extend(below.map(|(path, source)| (source, Some(path.to_owned()))));
            self.find_names(catalog, &mut matches);
        } else if matches.sure.is_empty() {
            self.find_names(catalog, &mut matches);
        }
        if matches.sure.is_empty() {
            matches.add_whole(catalog.by_id.get(&SourceId::from_label(&self.typed)).copied());
        }
        matches
    }

    /// A file means what was loaded from its path: with its present content, or else before it was edited. If nothing was,
    /// it means the source that it is a copy of.
    fn find_document(&self, document: &PresentDocument, catalog: &Catalog, matches: &mut Matches) {
        let Some(path) = &document.path else { return };
        let with_content = |sources: &[usize], content| {
            Vec::from_iter(sources.iter().copied().filter(|&source| catalog.sources[source].content == content))
        };
        let (here, namesakes) = (catalog.by_path.at(path), catalog.by_supposed_path.at(path));
        let [same_here, same_namesakes] =
            [here, namesakes].map(|sources| with_content(sources, Some(document.content)));
        let is_edited = same_here.is_empty() && same_namesakes.is_empty();
        let loaded_here = if is_edited { here.to_vec() } else { [same_here, with_content(here, None)].concat() };
        matches.sure.extend(loaded_here.into_iter().map(|source| (source, Some(path.into()))));
        matches.add_whole(same_namesakes);
        // Version 0.1.0 recorded no content.
        let unrecorded = with_content(namesakes, None);
        let is_unique = unrecorded.len() == 1;
        matches.add(unrecorded, is_unique);
        if is_edited && here.is_empty() {
            self.find_originals(document, catalog, matches);
        }
    }

    /// Two days' files may have the same content, and are different sources. Those count whose names end most like this
    /// one. A folder takes only what was moved into it, and not what still lies elsewhere.
    fn find_originals(&self, document: &PresentDocument, catalog: &Catalog, matches: &mut Matches) {
        let may_be_original = |source: &Source| {
            let lies_elsewhere = || self.is_folder && source.known_or_supposed_paths().any(|path| is_occupied(path));
            !(names_disagree(&source.name, &document.name) || lies_elsewhere())
        };
        let mut originals = catalog.by_content.get(&document.content).cloned().unwrap_or_default();
        originals.retain(|&source| may_be_original(&catalog.sources[source]));
        let (name, path) =
            (|source: usize| &catalog.sources[source].name, document.path.as_deref().unwrap_or_default());
        let likeness = |source| name(source).rsplit('/').zip(path.rsplit('/')).take_while(|(a, b)| a == b).count();
        let most = originals.iter().map(|&source| likeness(source)).max();
        originals.retain(|&source| Some(likeness(source)) == most);
        let is_sure = originals.iter().all(|&source| name(source) == name(originals[0]));
        matches.add(originals, is_sure);
    }

    /// Adds the sources that only their names speak for. Those are sure if they are no files, or all one file or archive.
    fn find_names(&self, catalog: &Catalog, matches: &mut Matches) {
        let (typed, source) = (without_dots(&self.typed), |index: usize| &catalog.sources[index]);
        // `.` is no name.
        let named = catalog.by_name.at_or_below(&typed).filter(|_| !typed.as_os_str().is_empty());
        let (no_files, mut files): (BTreeSet<_>, BTreeSet<_>) =
            named.map(|(_, index)| index).partition(|&index| source(index).known_or_supposed_paths().next().is_none());
        // Without a content it may be a poll, which lies in no folder.
        let supposed = catalog.by_supposed_path.at_or_below(self.location.as_ref());
        files.extend(supposed.map(|(_, index)| index).filter(|&index| source(index).content.is_some()));
        let sure: BTreeSet<_> = matches.sure.iter().map(|&(index, _)| index).collect();
        files.retain(|&index| !sure.contains(&index) && (sure.is_empty() || source(index).paths.is_empty()));

        let is_sure = sure.is_empty() && !self.is_folder && self.are_one_file(files.iter().map(|&index| source(index)));
        matches.add(files.into_iter().collect(), is_sure);
        matches.add_whole(no_files);
    }

    fn are_one_file<'a>(&self, sources: impl Iterator<Item = &'a Source> + Clone) -> bool {
        let typed = without_dots(&self.typed);
        let mut versions = HashMap::new();
        let has_one_version_of_each = sources.clone().all(|source| {
            let version = source.paths.first().ok_or(source.content.ok_or(source.identity));
            *versions.entry(&source.name).or_insert(version) == version
        });
        let folders: BTreeSet<_> = sources.clone().map(folder_of_replay).collect();
        let is_elsewhere = folders.iter().any(Option::is_some);
        let is_a_file =
            typed.extension().is_some() || sources.clone().all(|source| without_dots(&source.name) == typed);
        // What lies here under that name is not the file that was loaded elsewhere.
        has_one_version_of_each
            && folders.len() <= 1
            && if is_elsewhere { is_a_file && !self.exists } else { is_a_file || sources.count() == 1 }
    }
}

/// Where the replay that loaded it was run, if that is known.
fn folder_of_replay(source: &Source) -> Option<&Path> {
    let path = Path::new(source.paths.first()?);
    Some(path.ancestors().nth(without_dots(&source.name).iter().count()).unwrap_or(path))
}

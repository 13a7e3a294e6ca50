//! What tubeflow's crates share with each other. It is no interface, and may change in any release.

use std::cell::RefCell;
use std::path::PathBuf;

use tubeflow_events::Stop;

use super::names::Name;
pub use super::names::locate;
use super::walk::{self, Found};
use super::writers::Writers;
use super::{document, listing};
use crate::outlet::Nowhere;

/// A document on the disk, as a replay would record it.
pub struct PresentDocument {
    pub name: String,
    /// `None` for a pipe.
    pub path: Option<String>,
    pub content: i64,
}

/// Those in `paths` that can be read.
pub fn present_documents(paths: &[PathBuf], stop: &Stop) -> Vec<PresentDocument> {
    let (documents, mut writers) = (RefCell::new(Vec::new()), Writers::default());
    let note = |found: Found| {
        if let Found::Document(content, name, _) = found
            && let Ok(content) = document::content_digest(content)
        {
            documents.borrow_mut().push(PresentDocument { name: name.shown.clone(), path: name.path.clone(), content });
        }
    };
    for (path, files) in listing::list_all(paths, &Nowhere) {
        for file in files.iter().take_while(|_| !stop.is_requested()) {
            walk::file(file, Name::of(file, Some(file) == path), &mut writers, stop, &note);
        }
    }
    documents.take()
}

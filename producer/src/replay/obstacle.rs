//! Tells a file that is damaged from a good one that something else keeps from being read.

use std::io;

use tubeflow_events::Error;

use super::names::Name;

const DAMAGED: &str = "it is damaged or incomplete; fetch or copy it again";

/// An error that is no damage, and has a remedy of its own. It may pass through any decoder or parser.
pub fn obstacle(cause: impl Into<String>, remedy: &str) -> io::Error {
    io::Error::other(Error::new(cause).hint(remedy))
}

/// `what` is the thing that needs the file.
pub fn no_temporary_file(what: &str, cause: io::Error) -> io::Error {
    obstacle(
        format!("{what} needs a temporary file, and TMPDIR gives none: {cause}"),
        "set TMPDIR to a folder that exists and has room",
    )
}

pub fn unreadable(name: &Name, cause: impl Into<io::Error>) -> Error {
    explained(Error::new(format!("cannot read {}", name.shown)).hint(DAMAGED), &cause.into())
}

/// Adds the cause to `error`. An obstacle also replaces its hint.
pub fn explained(error: Error, cause: &io::Error) -> Error {
    match obstacle_in(cause).and_then(|obstacle| Some((obstacle.message(), obstacle.remedy()?))) {
        Some((cause, remedy)) => error.because(cause).hint(remedy),
        None => error.because(cause),
    }
}

/// The `source` of an I/O error or a CSV error is not the error that it wraps, so these two are opened by hand.
fn obstacle_in<'a>(error: &'a (dyn std::error::Error + 'static)) -> Option<&'a Error> {
    if let Some(error) = error.downcast_ref::<io::Error>() {
        obstacle_in(error.get_ref()?)
    } else if let Some(csv::ErrorKind::Io(error)) = error.downcast_ref().map(csv::Error::kind) {
        obstacle_in(error)
    } else {
        error.downcast_ref().or_else(|| obstacle_in(error.source()?))
    }
}

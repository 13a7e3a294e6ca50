//! Reads files, folders, archives and standard input.

mod content;
mod date_survey;
mod document;
mod names;
mod pace;
mod pipe;
mod survey;
mod walk;

use std::path::PathBuf;

pub use encoding_rs::Encoding;
use tubeflow_events::{Region, Stop, Time};

pub use pace::Speed;

use crate::{DateOrder, Event, Outlet};

/// What the user says about files that do not say it themselves.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub date: Option<Time>,
    pub year: Option<i16>,
    pub date_order: Option<DateOrder>,
    pub region: Option<Region>,
    pub encoding: Option<&'static Encoding>,
    pub decimal_mark: Option<char>,
}

pub fn encoding_named(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("name an encoding such as utf-8, windows-1252 or shift_jis")
}

/// Reads `paths`, where `-` is standard input. One that cannot be read is reported, and the rest go on.
pub fn run(paths: &[PathBuf], hints: &Hints, speed: Option<Speed>, outlet: &dyn Outlet, stop: &Stop) {
    let Some(speed) = speed else { return walk::all(paths, hints, outlet, stop) };
    let paced = pace::Spool::new(outlet).and_then(|spool| {
        walk::all(paths, hints, &spool, stop);
        spool.play(speed, stop)
    });
    if let Err(error) = paced {
        outlet.report(Event::Failure(error));
    }
}

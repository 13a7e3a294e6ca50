//! Reads files, folders, archives and standard input.

mod account;
mod allowance;
mod arrow_schema;
mod container;
mod content;
mod document;
mod doubts;
mod emit;
#[doc(hidden)]
pub mod inspection;
#[doc(hidden)]
pub mod internal;
mod listing;
mod loading;
mod names;
mod obstacle;
mod pace;
mod parquet;
mod pipe;
mod rehearsal;
mod sheets;
mod sqlite;
mod stamps;
mod steady_file;
mod summary;
mod survey;
mod tar_archive;
mod walk;
mod watch;
mod writers;

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::PoisonError;
use std::time::Duration;

pub use encoding_rs::Encoding;
use tubeflow_events::{Region, Stop, Time};

pub use account::{Account, ColumnUse, Figures};
use document::Loader;
use listing::Listed;
pub use pace::Speed;
pub use stamps::program_stamp;
pub use summary::Summary;

pub use crate::compat::run;
use crate::outlet::Outlet;
use crate::{ColumnChoice, DateOrder, Event};

/// How often watched folders are looked at.
const LOOK_EVERY: Duration = Duration::from_secs(1);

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

/// All that the user says about how to read. Unlike `Hints`, it may gain fields in any release.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub hints: Hints,
    pub columns: Vec<ColumnChoice>,
    pub on_chart: Option<bool>,
    /// A file that is stored already is read for its warnings, and its rejects become one.
    pub checks_stored: bool,
}

impl Options {
    /// Reads `paths`, where `-` is standard input. One that cannot be read is reported, and the rest go on. When all is
    /// read, it reports how, in a notice for each line of the summary.
    #[doc(hidden)]
    pub fn replay_into(&self, paths: &[PathBuf], speed: Option<Speed>, outlet: &dyn Outlet, stop: &Stop) {
        self.replay_listed(listing::list_all(paths, outlet), speed, outlet, stop);
    }

    /// Replays each file in these folders once it is whole, and again when it has changed, until a stop is requested.
    #[doc(hidden)]
    pub fn watch_into(&self, folders: &[PathBuf], speed: Option<Speed>, outlet: &dyn Outlet, stop: &Stop) {
        let mut arrivals = watch::Arrivals::new(folders);
        let mut was_filled_at_start = arrivals.are_waiting();
        while !stop.is_requested() {
            let whole = arrivals.take_whole();
            if !whole.is_empty() {
                let skips_stored = std::mem::take(&mut was_filled_at_start);
                let outlet = if skips_stored { outlet } else { &watch::SkipsNothing(outlet) };
                self.replay_listed(vec![(None, whole)], speed, outlet, stop);
            }
            stop.sleep(LOOK_EVERY);
        }
    }

    fn replay_listed(&self, listed: Listed, speed: Option<Speed>, outlet: &dyn Outlet, stop: &Stop) {
        let read = |outlet: &dyn Outlet| {
            let summary = RefCell::new(Summary::default());
            self.read_listed(listed, outlet, stop, &|account| summary.borrow_mut().add(account));
            summary.take().lines().into_iter().for_each(|line| outlet.report(Event::Notice(line)));
        };
        let Some(speed) = speed else { return read(outlet) };
        let paced = pace::Spool::new(outlet).and_then(|spool| {
            read(&spool);
            spool.play(speed, stop)
        });
        if let Err(error) = paced {
            outlet.report(Event::Failure(error));
        }
    }

    /// Hands `on_account` the account of each document, after the outlet has had its records.
    pub(crate) fn read_into(&self, paths: &[PathBuf], outlet: &dyn Outlet, stop: &Stop, on_account: &dyn Fn(Account)) {
        self.read_listed(listing::list_all(paths, outlet), outlet, stop, on_account);
    }

    fn read_listed(&self, listed: Listed, outlet: &dyn Outlet, stop: &Stop, on_account: &dyn Fn(Account)) {
        let loader = Loader { options: self, stop, unapplied: self.columns.clone().into() };
        // A file that was left unread may have the column.
        let has_unread = loading::all(listed, &loader, outlet, on_account);
        let unapplied = loader.unapplied.into_inner().unwrap_or_else(PoisonError::into_inner);
        for choice in unapplied.iter().filter(|_| !has_unread && !stop.is_requested()) {
            outlet.report(Event::Warning(choice.why_unapplied()));
        }
    }
}

/// The name and the content's digest of each document in `paths` that can be read, as a replay stores them.
pub fn contents(paths: &[PathBuf], stop: &Stop) -> Vec<(String, i64)> {
    internal::present_documents(paths, stop).into_iter().map(|document| (document.name, document.content)).collect()
}

/// Whether two files' names give different dates or regions, which makes two sources even of one content.
pub fn names_disagree(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|name| names::Name::of(name.as_ref(), true));
    let [dates, crawl_dates] = [one.date().zip(other.date()), one.crawl_date(None).zip(other.crawl_date(None))];
    let regions = one.regions().pop().zip(other.regions().pop());
    dates.or(crawl_dates).is_some_and(|(a, b)| a != b) || regions.is_some_and(|(a, b)| a != b)
}

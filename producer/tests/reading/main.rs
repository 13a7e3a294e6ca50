//! Small files as other tools write them, and what the producer makes of them. No database is needed.

mod channels;
mod charts;
mod databases;
mod dates;
mod figures;
mod folders;
mod json;
mod networks;
mod samples;
mod tables;
mod values;
mod warnings;
mod wide;
mod workbooks;

use std::cell::RefCell;
use std::path::PathBuf;

use tubeflow_events::internal::{Batch, ChartPosition, Observation, of_kind};
use tubeflow_events::{Count, Stop};
use tubeflow_producer::internal::Outlet;
use tubeflow_producer::replay::Options;
use tubeflow_producer::{ColumnChoice, Event, parse_date};

const DATED: &[&str] = &["date 2024-06-03"];

/// All that a replay has handed on and said.
#[derive(Default)]
struct Read {
    batches: RefCell<Vec<Batch>>,
    log: RefCell<String>,
}

impl Outlet for Read {
    fn deliver(&self, batch: Batch) {
        self.batches.borrow_mut().push(batch);
    }

    fn report(&self, event: Event) {
        *self.log.borrow_mut() += &match event {
            Event::Notice(text) => format!("{text}\n"),
            Event::Warning(text) => format!("warning: {text}\n"),
            Event::Failure(error) => format!("error: {error}\n"),
            _ => String::new(),
        };
    }
}

/// Replays one file, with flags such as `date 2024-06-03`. In its content, `@a` stands for the id of eleven `a`s.
fn read(name: &str, content: &str, flags: &[&str]) -> Read {
    let content = ('a'..='f')
        .fold(content.to_owned(), |text, letter| text.replace(&format!("@{letter}"), &letter.to_string().repeat(11)));
    read_bytes(name, content.as_bytes(), flags)
}

fn read_bytes(name: &str, bytes: &[u8], flags: &[&str]) -> Read {
    // A random name could have a date or a region in it.
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("files").join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, bytes).unwrap();
    read_path(path, flags)
}

fn read_path(path: PathBuf, flags: &[&str]) -> Read {
    let (read, mut options) = (Read::default(), Options::default());
    for flag in flags {
        match flag.split_once(' ').unwrap() {
            ("date", date) => options.hints.date = Some(parse_date(date).unwrap()),
            ("year", year) => options.hints.year = Some(year.parse().unwrap()),
            ("date-order", order) => options.hints.date_order = Some(order.parse().unwrap()),
            ("decimal-mark", mark) => options.hints.decimal_mark = mark.chars().next(),
            ("region", region) => options.hints.region = Some(region.parse().unwrap()),
            ("column", choice) => options.columns.push(choice.parse().unwrap()),
            ("id-from", column) => options.columns.push(ColumnChoice::id_from(column)),
            ("on-chart", answer) => options.on_chart = Some(answer == "yes"),
            other => panic!("{other:?}"),
        }
    }
    options.replay_into(&[path], None, &read, &Stop::default());
    read
}

impl Read {
    fn observations(&self) -> Vec<Observation> {
        self.batches.borrow().iter().flat_map(|batch| of_kind(&batch.facts)).cloned().collect()
    }

    /// A line for each observation, with these values between bars. An id is given by its first letter.
    fn rows(&self, columns: &str) -> String {
        let row = |observation: &Observation| {
            let values = columns.split(' ').map(|column| value(observation, column).unwrap_or_default());
            values.collect::<Vec<_>>().join("|")
        };
        self.observations().iter().map(row).collect::<Vec<_>>().join("\n")
    }

    /// As `a1 b2`.
    fn positions(&self) -> String {
        let batches = self.batches.borrow();
        let positions = batches.iter().flat_map(|batch| of_kind::<ChartPosition>(&batch.facts));
        positions
            .map(|position| format!("{:.1}{}", position.video.to_string(), position.rank.get()))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// As `2: bad video id`.
    fn rejects(&self) -> String {
        let batches = self.batches.borrow();
        let rejects = batches.iter().flat_map(|batch| &batch.rejects);
        rejects.map(|reject| format!("{}: {}", reject.line, reject.kind())).collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    fn said(self, mentions: &[&str]) -> Self {
        for mention in mentions {
            assert!(self.log.borrow().contains(mention), "{mention:?} is not in: {}", self.log.borrow());
        }
        self
    }

    /// It had no warning, error or reject.
    #[track_caller]
    fn cleanly(self) -> Self {
        let log = self.log.borrow().clone();
        assert!(!log.contains("warning: ") && !log.contains("error: "), "{log}");
        assert_eq!(self.rejects(), "");
        self
    }

    #[track_caller]
    fn refused(self, mentions: &[&str]) {
        assert!(self.batches.borrow().iter().all(|batch| batch.items() == 0 && batch.sources.is_empty()));
        self.said(&["error: "]).said(mentions);
    }
}

fn value(observation: &Observation, column: &str) -> Option<String> {
    let profile = &observation.profile;
    let number = |count: Option<Count>| Some(count?.get().to_string());
    let time = |time: tubeflow_events::Time| time.to_string().trim_end_matches("T00:00:00Z").to_owned();
    match column {
        "id" => Some(observation.video.to_string()[..1].to_owned()),
        "at" => Some(time(observation.at)),
        "region" => Some(observation.reading?.region.to_string()),
        "on_chart" => Some(observation.reading?.on_chart.to_string()),
        "views" => number(Some(observation.reading?.counts.views)),
        "rounded_to" => number(observation.reading?.rounded_to),
        "rough_published" => Some(time(profile.rough_published_at?)),
        "starts" => Some(time(profile.starts_at?)),
        "likes" => number(observation.reading?.counts.likes),
        "comments" => number(observation.reading?.counts.comments),
        "title" => observation.title.clone(),
        "description" => observation.description.clone(),
        "channel" => Some(profile.channel.as_ref()?.to_string()),
        "channel_id" => Some(profile.channel_id.as_ref()?.to_string()),
        "category" => Some(profile.category?.as_str().to_owned()),
        "published" => Some(time(profile.published_at?)),
        "length" => number(profile.length_seconds),
        "tags" => Some(profile.tags.as_ref()?.iter().collect::<Vec<_>>().join("+")),
        "related" => {
            Some(observation.related.as_ref()?.iter().fold("to ".to_owned(), |text, id| text + &id.to_string()[..1]))
        }
        other => panic!("{other}"),
    }
}

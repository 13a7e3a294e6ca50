//! The views that Postgres computes from the facts. They are too large to hold, so they are compared video by video.

use std::iter::Peekable;

use compact_str::CompactString;
use tubeflow_events::internal::{ChartPosition, Fact, of_kind};
use tubeflow_events::{Cell, VideoId};

use crate::Table;
use crate::speeds;
use crate::state::{Video, grouped};

/// `view_curves` has this many of a video's last readings.
const CURVE_LENGTH: usize = 30;

pub struct View<'a> {
    /// Each video's rows, in the order of the ids.
    expected: Peekable<Box<dyn Iterator<Item = (Cell, Table)> + 'a>>,
    /// How many of a row's first cells are its key. The first is the video.
    key_cells: usize,
}

impl<'a> View<'a> {
    fn new(expected: impl Iterator<Item = (VideoId, Table)> + 'a, key_cells: usize) -> Self {
        let expected: Box<dyn Iterator<Item = _>> =
            Box::new(expected.map(|(id, rows)| (Cell::Text(id.to_text()), rows)));
        Self { expected: expected.peekable(), key_cells }
    }

    pub(crate) fn of_each(videos: &'a [Video], key_cells: usize, rows: fn(&Video) -> Table) -> Self {
        Self::new(videos.iter().map(move |video| (video.id, rows(video))), key_cells)
    }

    /// Takes the view's rows in the order of their videos, and tells what is wrong up to this one.
    pub fn check(&mut self, row: &[Cell]) -> Vec<String> {
        let mut differences = Vec::new();
        while let Some((_, passed)) = self.expected.next_if(|(video, _)| *video < row[0]) {
            differences.extend(passed.missing());
        }
        differences.extend(match self.expected.peek_mut() {
            Some((video, rows)) if *video == row[0] => rows.check(row, self.key_cells),
            _ => Table::default().check(row, self.key_cells),
        });
        differences
    }

    /// Tells which rows are missing after the last one that was checked.
    pub fn missing(self) -> impl Iterator<Item = String> {
        self.expected.flat_map(|(_, rows)| rows.missing())
    }
}

/// The title, the tags, the time and the region of the current reading, and the last views.
pub fn looked_up(video: &Video) -> Table {
    let tags = video.profile.tags.as_ref().map(|tags| joined(tags.iter(), ", "));
    let all = || {
        video.readings.iter().flat_map(|(&region, times)| times.iter().map(move |(&at, &counts)| (at, counts, region)))
    };
    let (at, region) = all().max().map(|(at, _, region)| (at, region)).unzip();
    let moments = grouped(all().map(|(at, counts, _)| (at, counts.views.get())));
    let last = moments.values().skip(moments.len().saturating_sub(CURVE_LENGTH));
    let curve = at.map(|_| joined(last.filter_map(|views| views.iter().max()), " "));
    Table::of([(video.id, (video.title_text.as_deref(), tags, (at, region), curve))])
}

pub fn readings(video: &Video) -> Table {
    let on_chart = std::collections::BTreeSet::from_iter(&video.on_chart);
    let mut rows = Vec::new();
    for (&region, times) in &video.readings {
        for (&at, counts) in times {
            let speed = speeds::speed(video, at);
            let counts = [Some(counts.views), counts.likes, counts.dislikes, counts.comments];
            rows.push(((video.id, region, at), (counts, on_chart.contains(&(at, region)), speed.unzip())));
        }
    }
    Table::of(rows)
}

/// One row with all targets.
pub fn links(video: &Video) -> Table {
    Table::of((!video.links.is_empty()).then(|| (video.id, joined(video.links.iter(), " "))))
}

pub fn chart_positions(facts: &[Fact]) -> View<'_> {
    let videos = grouped(of_kind::<ChartPosition>(facts).map(|position| (position.video, position)));
    let rows = |places: Vec<&ChartPosition>| {
        let ranks =
            grouped(places.iter().map(|it| ((it.video, it.at, it.region, it.category), i64::from(it.rank.get()))));
        Table::of(ranks.into_iter().map(|(key, ranks)| (key, ranks.into_iter().min())))
    };
    View::new(videos.into_iter().map(move |(video, places)| (video, rows(places))), 4)
}

fn joined(items: impl Iterator<Item = impl ToString>, between: &str) -> CompactString {
    Vec::from_iter(items.map(|item| item.to_string())).join(between).into()
}

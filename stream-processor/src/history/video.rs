use std::collections::BTreeSet;
use std::sync::Arc;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};
use tubeflow_events::{
    Category, Cells, Count, Counts, Links, SourceId, Tags, Time, TitleTraits, Value, VideoId, Words,
};

use super::{Details, Entry};

/// A video's current state. Videos sort by their ids.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Video {
    pub id: VideoId,
    pub category: Category,
    pub channel: Option<CompactString>,
    pub channel_id: Option<CompactString>,
    pub published_at: Option<Time>,
    pub length_seconds: Option<Count>,
    pub size_bytes: Option<Count>,
    pub tags: Option<Tags>,
    pub title: Option<Arc<TitleTraits>>,
    pub description: Option<Words>,
    /// The current reading.
    pub reading: Option<(Time, Counts)>,
    pub chart_run: Option<Box<ChartRun>>,
    pub appearances: Box<[Appearance]>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ChartRun {
    pub first: Time,
    pub days: u32,
    /// Joined by spaces.
    pub regions: CompactString,
}

/// The video as one source alone has it, if that has a reading of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Appearance {
    pub source: SourceId,
    pub first: Time,
    pub last: Time,
    pub views: Count,
    pub links: u32,
}

impl Video {
    pub(super) fn new(id: VideoId, entries: &[Entry]) -> Self {
        let all = || entries.iter();
        let title = latest(all(), |details| details.wording.as_ref()?.title.as_ref());
        Self {
            id,
            category: latest(all(), |details| details.profile.category.as_ref()).cloned().unwrap_or(Category::UNKNOWN),
            channel: latest(all(), |details| details.profile.channel.as_ref()).cloned(),
            channel_id: latest(all(), |details| details.profile.channel_id.as_ref()).cloned(),
            published_at: latest(all(), |details| details.profile.published_at),
            length_seconds: latest(all(), |details| details.profile.length_seconds),
            size_bytes: latest(all(), |details| details.profile.size_bytes),
            tags: latest(all(), |details| details.profile.tags.as_ref()).cloned(),
            title: title.map(|(_, traits)| traits.clone()),
            description: latest(all(), |details| details.wording.as_ref()?.description.as_ref()).cloned(),
            reading: readings(all()).max(),
            chart_run: chart_run(entries),
            appearances: appearances(id, entries),
        }
    }

    /// Only for a video with a reading, which are all that the analyses see.
    pub fn counts(&self) -> &Counts {
        &self.reading.as_ref().expect("the video has a reading").1
    }

    /// A channel is its id, or else its name.
    pub fn channel_key(&self) -> Option<&CompactString> {
        self.channel_id.as_ref().or(self.channel.as_ref())
    }

    pub fn sentiment(&self) -> Option<i16> {
        self.title.as_ref()?.sentiment
    }
}

/// The related list and the description's links together, unless there are none.
pub(super) fn links<'a>(id: VideoId, entries: impl Iterator<Item = &'a Entry> + Clone) -> Option<Links> {
    let related = latest(entries.clone(), |details| details.related.as_ref());
    let mentioned = latest(entries, |details| details.mentioned.as_ref());
    let both = [related, mentioned].into_iter().flatten().filter(|links| !links.is_empty()).cloned();
    both.reduce(|related, mentioned| Links::new(id, [&*related, &*mentioned].concat()))
}

/// The value of the latest entry that has one. On a tie, the value that sorts last.
fn latest<'a, T: Ord>(entries: impl Iterator<Item = &'a Entry>, field: impl Fn(&'a Details) -> Option<T>) -> Option<T> {
    entries.filter_map(|entry| Some((entry.at, field(entry.details.as_ref()?)?))).max().map(|(_, value)| value)
}

fn readings<'a>(entries: impl Iterator<Item = &'a Entry>) -> impl Iterator<Item = (Time, Counts)> {
    entries.filter_map(|entry| Some((entry.at, entry.reading?.counts)))
}

fn chart_run(entries: &[Entry]) -> Option<Box<ChartRun>> {
    let charted = || {
        entries.iter().filter_map(|entry| Some((entry.at, entry.reading.filter(|reading| reading.on_chart)?.region)))
    };
    let first = charted().map(|(at, _)| at).min()?;
    let days: BTreeSet<_> = charted().map(|(at, _)| at.day()).collect();
    let regions: BTreeSet<_> = charted().map(|(_, region)| region).collect();
    let regions: Vec<_> = regions.iter().map(|region| region.as_str()).collect();
    Some(Box::new(ChartRun { first, days: days.len() as u32, regions: regions.join(" ").into() }))
}

fn appearances(id: VideoId, entries: &[Entry]) -> Box<[Appearance]> {
    let mut entries: Vec<_> = entries.iter().collect();
    entries.sort_unstable_by_key(|entry| entry.source);
    let appearance = |entries: &[&Entry]| {
        let all = || entries.iter().copied();
        let ((first, _), (last, counts)) = (readings(all()).min()?, readings(all()).max()?);
        let links = links(id, all()).map_or(0, |links| links.len() as u32);
        Some(Appearance { source: entries[0].source, first, last, views: counts.views, links })
    };
    entries.chunk_by(|a, b| a.source == b.source).filter_map(appearance).collect()
}

impl Cells for Video {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        self.channel.cells(row);
        self.channel_id.cells(row);
        self.category.cells(row);
        self.published_at.cells(row);
        self.length_seconds.cells(row);
        self.size_bytes.cells(row);
        match &self.reading {
            Some((_, counts)) => counts.cells(row),
            None => row.extend([Value::Null; Counts::CELLS]),
        }
        match &self.title {
            Some(title) => {
                title.characters.cells(row);
                title.language.cells(row);
                title.sentiment.cells(row);
            }
            None => row.extend([Value::Null; 3]),
        }
        match &self.chart_run {
            Some(run) => {
                run.first.cells(row);
                run.days.cells(row);
                run.regions.cells(row);
            }
            None => row.extend([Value::Null; 3]),
        }
    }
}

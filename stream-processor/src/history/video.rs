use std::collections::BTreeSet;
use std::sync::Arc;

use compact_str::CompactString;
use tubeflow_events::{
    Category, Cells, Count, Counts, Links, SourceId, Tags, Time, TitleTraits, Value, VideoId, Words,
};

use super::Entry;

/// A video's current state. Videos sort by their ids.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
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

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ChartRun {
    pub first: Time,
    pub days: u32,
    /// Joined by spaces.
    pub regions: CompactString,
}

/// The video as one source alone has it, if that has a reading of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Appearance {
    pub source: SourceId,
    pub first: Time,
    pub last: Time,
    pub views: Count,
    pub links: u32,
}

impl Video {
    /// Changes the order of the entries.
    pub(super) fn new(id: VideoId, entries: &mut [Entry]) -> Self {
        entries.sort_unstable_by_key(|entry| entry.source);
        let title = latest(entries, |entry| entry.text?.wording.as_ref()?.title.as_ref());
        let category = latest(entries, |entry| entry.profile.category);
        Self {
            id,
            category: category.and_then(Category::new).unwrap_or(Category::UNKNOWN),
            channel: latest(entries, |entry| entry.profile.channel).map(Into::into),
            channel_id: latest(entries, |entry| entry.profile.channel_id).map(Into::into),
            published_at: latest(entries, |entry| entry.profile.published_at),
            length_seconds: latest(entries, |entry| entry.profile.length_seconds),
            size_bytes: latest(entries, |entry| entry.profile.size_bytes),
            tags: latest(entries, |entry| entry.text?.tags.as_ref()).cloned(),
            title: title.map(|(_, traits)| traits.clone()),
            description: latest(entries, |entry| entry.text?.wording.as_ref()?.description.as_ref()).cloned(),
            reading: readings(entries).max(),
            chart_run: chart_run(entries),
            appearances: entries.chunk_by(|a, b| a.source == b.source).filter_map(|of| appearance(id, of)).collect(),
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
pub(super) fn links(id: VideoId, entries: &[Entry]) -> Option<Links> {
    let targets = link_lists(entries).concat();
    (!targets.is_empty()).then(|| Links::new(id, targets))
}

fn link_lists<'a>(entries: &[Entry<'a>]) -> [&'a [VideoId]; 2] {
    [latest(entries, |entry| entry.related), latest(entries, |entry| entry.text?.mentioned.as_deref())]
        .map(Option::unwrap_or_default)
}

/// The value of the latest entry that has one. On a tie, the value that sorts last.
fn latest<'a, T: Ord>(entries: &[Entry<'a>], field: impl Fn(&Entry<'a>) -> Option<T>) -> Option<T> {
    entries.iter().filter_map(|entry| Some((entry.at, field(entry)?))).max().map(|(_, value)| value)
}

fn readings(entries: &[Entry]) -> impl Iterator<Item = (Time, Counts)> {
    entries.iter().filter_map(|entry| Some((entry.at, entry.reading?.counts)))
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

/// The entries are those of one source.
fn appearance(id: VideoId, entries: &[Entry]) -> Option<Appearance> {
    let ((first, _), (last, counts)) = (readings(entries).min()?, readings(entries).max()?);
    let links = match link_lists(entries) {
        [related, []] => related.len(),
        _ => links(id, entries).map_or(0, |links| links.len()),
    };
    Some(Appearance { source: entries[0].source, first, last, views: counts.views, links: links as u32 })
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

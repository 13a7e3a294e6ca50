use compact_str::CompactString;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Category, Cells, Count, Counts, Links, Profile, Tags, Time, Value, VideoId};

use super::Entry;

/// A video's current state.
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
    /// Of the current reading.
    pub counts: Option<Counts>,
}

impl Video {
    pub(super) fn new(id: VideoId, entries: &[Entry]) -> Self {
        Self {
            id,
            category: described(entries, |profile| &profile.category).unwrap_or(Category::UNKNOWN),
            channel: described(entries, |profile| &profile.channel),
            channel_id: described(entries, |profile| &profile.channel_id),
            published_at: described(entries, |profile| &profile.published_at),
            length_seconds: described(entries, |profile| &profile.length_seconds),
            size_bytes: described(entries, |profile| &profile.size_bytes),
            tags: described(entries, |profile| &profile.tags),
            counts: latest(entries, |entry| entry.reading.as_ref().map(|reading| &reading.counts)),
        }
    }
}

/// The related list and the description's links together, unless there are none.
pub(super) fn links(id: VideoId, entries: &[Entry]) -> Option<Links> {
    let related = latest(entries, |entry| entry.related.as_ref());
    let mentioned = latest(entries, |entry| entry.mentioned.as_ref());
    let both = [related, mentioned].into_iter().flatten().filter(|links| !links.is_empty());
    both.reduce(|related, mentioned| Links::new(id, [&*related, &*mentioned].concat()))
}

fn described<T: Ord + Clone>(entries: &[Entry], field: impl Fn(&Profile) -> &Option<T>) -> Option<T> {
    latest(entries, |entry| field(entry.profile.as_ref()?).as_ref())
}

/// The value of the latest entry that has one. On a tie, the value that sorts last.
fn latest<T: Ord + Clone>(entries: &[Entry], field: impl Fn(&Entry) -> Option<&T>) -> Option<T> {
    entries.iter().filter_map(|entry| Some((entry.at, field(entry)?))).max().map(|(_, value)| value.clone())
}

impl Cells for Video {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        self.channel.cells(row);
        self.channel_id.cells(row);
        self.category.cells(row);
        self.published_at.cells(row);
        self.length_seconds.cells(row);
        self.size_bytes.cells(row);
        match &self.counts {
            Some(counts) => counts.cells(row),
            None => row.extend([Value::Null; Counts::CELLS]),
        }
    }
}

//! Gathers the evidence on a column of times whose name says nothing.

use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use crate::formats::{Field, Fields};

/// Repeats are looked for among this many videos or channels.
const MOST_SUBJECTS: usize = 100_000;

#[derive(Default)]
pub struct UnnamedTime {
    /// For each video in each region, or each channel.
    subjects: HashMap<u64, Rows>,
    records: usize,
    on_day_of_publication: usize,
}

struct Rows {
    first_time: u64,
    are_several: bool,
    differ: bool,
}

impl UnnamedTime {
    pub fn add(&mut self, fields: &Fields) {
        let Some(time) = fields.value(Field::UnnamedTime) else { return };
        self.records += 1;
        let published = fields.value(Field::Published).and_then(|published| published.get(..10));
        self.on_day_of_publication += usize::from(published.is_some_and(|day| time.starts_with(day)));
        let subject = [Field::Id, Field::ChannelId, Field::Channel].into_iter().find_map(|field| fields.text(field));
        let subject = [subject, fields.text(Field::Region)].map(Option::unwrap_or_default).join("\n");
        let [subject, time] = [subject.as_str(), time].map(|text| xxh3_64(text.as_bytes()));
        if let Some(rows) = self.subjects.get_mut(&subject) {
            (rows.are_several, rows.differ) = (true, rows.differ || time != rows.first_time);
        } else if self.subjects.len() < MOST_SUBJECTS {
            self.subjects.insert(subject, Rows { first_time: time, are_several: false, differ: false });
        }
    }

    /// Whether it differs between the rows of most videos that have several.
    pub fn varies(&self) -> bool {
        let count = |holds: fn(&&Rows) -> bool| self.subjects.values().filter(holds).count();
        count(|rows| rows.differ) * 2 > count(|rows| rows.are_several)
    }

    pub fn is_copy_of_publication(&self) -> bool {
        self.on_day_of_publication * 10 >= self.records * 9
    }
}

//! A channel has one total of views at a time. Rows with several are more likely its videos, whose ids went unnoticed.

use compact_str::CompactString;
use foldhash::HashMap;
use tubeflow_events::Time;
use tubeflow_events::internal::ChannelReading;

/// So many of a file's first readings are compared.
const SAMPLE: usize = 10_000;

#[derive(Default)]
pub struct Totals {
    views: HashMap<(CompactString, Time), i64>,
    first_clash: Option<i64>,
}

impl Totals {
    pub fn note(&mut self, reading: &ChannelReading, line: i64) {
        if let (Some(channel), Some(views), true) = (reading.channel_key(), reading.views, self.views.len() < SAMPLE)
            && let Some(other) = self.views.insert((channel.clone(), reading.at), views.get())
            && other.abs_diff(views.get()) > other.unsigned_abs() / 10
        {
            self.first_clash.get_or_insert(line);
        }
    }

    pub fn warnings(&self, name: &str) -> Vec<String> {
        Vec::from_iter(self.first_clash.map(|line| {
            format!(
                "a channel in {name} has very different views at one time, first on line {line}; if the rows are videos, \
                 forget the file and pass --column video_id=NAME, or if a column has their times, --column observed_at=NAME"
            )
        }))
    }
}

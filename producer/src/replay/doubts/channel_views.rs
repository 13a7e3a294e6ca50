//! A channel has one set of counts at a time. Rows with several lack their times, or are its videos, whose ids went unnoticed.

use compact_str::CompactString;
use foldhash::HashMap;
use tubeflow_events::internal::ChannelReading;
use tubeflow_events::{Count, Time};

/// So many of a file's first readings are compared.
const SAMPLE: usize = 100_000;

#[derive(Default)]
pub struct Totals {
    counts: HashMap<(CompactString, Time), [Option<Count>; 2]>,
    first_clash: Option<i64>,
}

impl Totals {
    pub fn note(&mut self, reading: &ChannelReading, line: i64) {
        let counts = [reading.views, reading.subscribers];
        if let (Some(channel), true) = (reading.channel_key(), self.counts.len() < SAMPLE)
            && self.counts.insert((channel.clone(), reading.at), counts).is_some_and(|other| other != counts)
        {
            self.first_clash.get_or_insert(line);
        }
    }

    pub fn warnings(&self, name: &str, time_flag: &str) -> Vec<String> {
        Vec::from_iter(self.first_clash.map(|line| {
            format!(
                "a channel in {name} has different counts at one time, first on line {line}; if the rows are videos, \
                 forget the file and pass --column video_id=NAME, or if a column has their times, {time_flag}"
            )
        }))
    }
}

//! Warns of readings that are valid one by one, and unlikely together.

mod channel_views;
mod stray_dates;
mod view_counts;

use tubeflow_events::{ChannelReading, Fact};

#[derive(Default)]
pub struct Doubts {
    channels: channel_views::Totals,
    days: stray_dates::Days,
    steps: view_counts::Steps,
}

impl Doubts {
    pub fn note(&mut self, fact: &Fact, line: i64) {
        self.days.note(fact, line);
        self.steps.note(fact, line);
    }

    pub fn note_channel(&mut self, reading: &ChannelReading, line: i64) {
        self.channels.note(reading, line);
    }

    pub fn warnings(&self, name: &str) -> Vec<String> {
        [self.days.warnings(name), self.steps.warnings(name), self.channels.warnings(name)].concat()
    }
}

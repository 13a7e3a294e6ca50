//! Warns of readings that are valid one by one, and unlikely together.

mod channel_views;
mod stray_dates;
mod view_counts;

use tubeflow_events::internal::{ChannelReading, Observation};

#[derive(Default)]
pub struct Doubts {
    channels: channel_views::Totals,
    days: stray_dates::Days,
    steps: view_counts::Steps,
}

impl Doubts {
    pub fn note(&mut self, observation: &Observation, line: i64) {
        self.days.note(observation, line);
        self.steps.note(observation, line);
    }

    pub fn note_channel(&mut self, reading: &ChannelReading, line: i64) {
        self.channels.note(reading, line);
    }

    pub fn warnings(&self, name: &str) -> Vec<String> {
        [self.days.warnings(name), self.steps.warnings(name), self.channels.warnings(name)].concat()
    }
}

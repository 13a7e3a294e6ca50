//! Warns of readings that are valid one by one, and unlikely together.

mod stray_dates;
mod view_counts;

use tubeflow_events::Fact;

#[derive(Default)]
pub struct Doubts {
    days: stray_dates::Days,
    steps: view_counts::Steps,
}

impl Doubts {
    pub fn note(&mut self, fact: &Fact, line: i64) {
        self.days.note(fact, line);
        self.steps.note(fact, line);
    }

    pub fn warnings(&self, name: &str) -> Vec<String> {
        [self.days.warnings(name), self.steps.warnings(name)].concat()
    }
}

//! Warns of readings that are valid one by one and unlikely together, and of data that goes unused.

mod channel_views;
mod publication;
mod stray_dates;
mod unused;
mod view_counts;

use tubeflow_events::internal::{ChannelReading, Observation};

use super::survey::Survey;
use crate::formats::{Catalog, Field, column_flag};

#[derive(Default)]
pub struct Doubts {
    channels: channel_views::Totals,
    days: stray_dates::Days,
    pub late_publications: publication::LatePublications,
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

    pub fn warnings(&self, name: &str, survey: &Survey, catalog: &Catalog) -> Vec<String> {
        let plan = &survey.context.plan;
        let unread_times =
            [Field::UnnamedTime, Field::Timestamp].into_iter().filter(|&field| plan.why_unused(field).is_some());
        let time_column = unread_times.filter_map(|field| catalog.giving(field)).next();
        let time_flag = column_flag("observed_at", time_column.map_or("NAME", |column| &column.name));
        let chart = survey.doubts_chart.then(|| {
            format!(
                "{name} is taken for YouTube's own chart only because it has a region; if it is none, forget the file and \
                 pass --on-chart no; --on-chart yes ends this warning"
            )
        });
        [
            self.days.warnings(name),
            self.steps.warnings(name, &time_flag),
            self.channels.warnings(name, &time_flag),
            self.late_publications.warnings(name),
            unused::warnings(name, catalog, plan),
            Vec::from_iter(chart),
        ]
        .concat()
    }
}

//! Compares each reading with the one before it of the same video. A total hardly ever falls, and has one value at a time.

use foldhash::HashMap;
use tubeflow_events::internal::Observation;
use tubeflow_events::{Region, Time, VideoId};

/// So many of a file's first readings are compared.
const SAMPLE: usize = 100_000;

#[derive(Default)]
pub struct Steps {
    last: HashMap<(VideoId, Region), (Time, i64)>,
    readings: usize,
    /// The pairs of readings at different times, and those of them in which the later has fewer views.
    steps: usize,
    falls: Cases,
    /// The pairs at one time with different views.
    clashes: Cases,
}

#[derive(Default)]
struct Cases {
    count: usize,
    first_line: Option<i64>,
}

impl Steps {
    pub fn note(&mut self, observation: &Observation, line: i64) {
        let Some(reading) = observation.reading.filter(|_| self.readings < SAMPLE) else { return };
        self.readings += 1;
        let this = (observation.at, reading.counts.views.get());
        let Some(last) = self.last.insert((observation.video, reading.region), this) else { return };
        let ((then, before), (now, after)) = (last.min(this), last.max(this));
        // YouTube's counts differ a little from one server to the next.
        let differs = before.abs_diff(after) > before.unsigned_abs() / 100;
        self.steps += usize::from(then < now);
        if differs && (then == now || after < before) {
            let cases = if then == now { &mut self.clashes } else { &mut self.falls };
            cases.count += 1;
            cases.first_line.get_or_insert(line);
        }
    }

    pub fn warnings(&self, name: &str) -> Vec<String> {
        let falls = self.falls.first_line.filter(|_| self.falls.count * 3 >= self.steps).map(|line| {
            format!(
                "the views in {name} often fall as time goes on, first on line {line}: they are stored as totals, \
                 so if they are each day's own, or the dates are misread, forget the file"
            )
        });
        let clashes = self.clashes.first_line.filter(|_| self.clashes.count * 4 >= self.readings).map(|line| {
            format!(
                "videos in {name} have different views at one time, first on line {line}, and only the greatest counts; \
                 if a column has the time of each row, forget the file and pass --column observed_at=NAME"
            )
        });
        falls.into_iter().chain(clashes).collect()
    }
}

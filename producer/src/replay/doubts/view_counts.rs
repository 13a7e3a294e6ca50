//! Compares each reading with the one before it of the same video. A total hardly ever falls, and has one value at a time.

use foldhash::HashMap;
use tubeflow_events::internal::Observation;
use tubeflow_events::{Count, Region, Time, VideoId};

/// So many of a file's first videos are followed to its end.
const MOST_VIDEOS: usize = 100_000;

#[derive(Default)]
pub struct Steps {
    /// The time and the views of each video's last reading, and the step to which those were rounded.
    last: HashMap<(VideoId, Region), ((Time, i64), i64)>,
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

impl Cases {
    fn add(&mut self, line: i64) {
        self.count += 1;
        self.first_line.get_or_insert(line);
    }
}

impl Steps {
    pub fn note(&mut self, observation: &Observation, line: i64) {
        let Some(reading) = observation.reading else { return };
        let (key, this) = ((observation.video, reading.region), (observation.at, reading.counts.views.get()));
        let rounding = reading.rounded_to.map_or(0, Count::get);
        if self.last.len() >= MOST_VIDEOS && !self.last.contains_key(&key) {
            return;
        }
        let Some((last, last_rounding)) = self.last.insert(key, (this, rounding)) else { return };
        let ((then, before), (now, after)) = (last.min(this), last.max(this));
        let difference = before.abs_diff(after).saturating_sub(rounding.max(last_rounding).unsigned_abs());
        self.steps += usize::from(then < now);
        if then == now && difference > 0 {
            self.clashes.add(line);
        }
        // YouTube's counts differ a little from one server to the next.
        if then < now && after < before && difference > before.unsigned_abs() / 100 {
            self.falls.add(line);
        }
    }

    pub fn warnings(&self, name: &str, time_flag: &str) -> Vec<String> {
        let falls = self.falls.first_line.filter(|_| self.falls.count * 3 >= self.steps).map(|line| {
            format!(
                "the views in {name} often fall as time goes on, first on line {line}: they are stored as totals, \
                 so if they are each day's own, or the dates are misread, forget the file"
            )
        });
        let clashes = self.clashes.first_line.map(|line| {
            format!(
                "videos in {name} have different views at one time, {} times, first on line {line}, and only the greatest \
                 counts; if a column has the time of each row, forget the file and pass {time_flag}",
                self.clashes.count
            )
        });
        falls.into_iter().chain(clashes).collect()
    }
}

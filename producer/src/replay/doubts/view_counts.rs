//! Compares each reading with the one before it of the same video. A total hardly ever falls, and has one value at a time.

use foldhash::HashMap;
use tubeflow_events::internal::Observation;
use tubeflow_events::{Region, Time, VideoId};

/// So many of a file's first readings are remembered, and as many of its first videos are followed to its end.
const SAMPLE: usize = 100_000;

type Key = (VideoId, Region);

#[derive(Clone, Copy)]
struct Count {
    views: i64,
    rounding: i64,
}

impl Count {
    /// Beyond what rounding explains.
    fn distance(self, other: Self) -> u64 {
        self.views.abs_diff(other.views).saturating_sub(self.rounding.max(other.rounding).unsigned_abs())
    }
}

#[derive(Default)]
pub struct Steps {
    first: HashMap<(Key, Time), Count>,
    last: HashMap<Key, (Time, Count)>,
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
        let (key, at) = ((observation.video, reading.region), observation.at);
        let this =
            Count { views: reading.counts.views.get(), rounding: reading.rounded_to.map_or(0, |step| step.get()) };
        let is_followed = self.last.len() < SAMPLE || self.last.contains_key(&key);
        let last = is_followed.then(|| self.last.insert(key, (at, this))).flatten();
        let earlier = (self.first.len() < SAMPLE).then(|| self.first.insert((key, at), this)).flatten();
        let at_same_time = earlier.or(last.filter(|&(then, _)| then == at).map(|(_, count)| count));
        if at_same_time.is_some_and(|other| this.distance(other) > 0) {
            self.clashes.add(line);
        }
        if let Some((then, other)) = last.filter(|&(then, _)| then != at) {
            let (before, after) = if then < at { (other, this) } else { (this, other) };
            self.steps += 1;
            // YouTube's counts differ a little from one server to the next.
            if after.views < before.views && before.distance(after) > before.views.unsigned_abs() / 100 {
                self.falls.add(line);
            }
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

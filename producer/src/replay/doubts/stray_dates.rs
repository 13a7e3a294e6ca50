//! Finds a date that is probably mistyped: a few readings far from all the others of their region.

use std::collections::BTreeMap;

use tubeflow_events::internal::Observation;
use tubeflow_events::{Day, Region};

/// A stray day is further than this from the next.
const GAP_IN_DAYS: i32 = 7;
/// A usual day has at least this many times the readings of the stray ones.
const FEWER_TIMES: u64 = 3;

/// For each region and day, the number of readings and the line of the first.
#[derive(Default)]
pub struct Days(BTreeMap<Region, BTreeMap<Day, (u64, i64)>>);

impl Days {
    pub fn note(&mut self, observation: &Observation, line: i64) {
        if let Some(reading) = observation.reading {
            self.0.entry(reading.region).or_default().entry(observation.at.day()).or_insert((0, line)).0 += 1;
        }
    }

    pub fn warnings(&self, name: &str) -> Vec<String> {
        let mut warnings = Vec::new();
        for (region, days) in &self.0 {
            let later =
                format!("the trending list of {region} takes only the last 48 hours, so it loses every other video");
            let ends = [
                (stray(days.iter().rev().collect()), "after", later.as_str()),
                (
                    stray(days.iter().collect()),
                    "before",
                    "it stretches the charts over time, and distorts its video's speed",
                ),
            ];
            for ((day, line, gap), side, effect) in
                ends.into_iter().filter_map(|(stray, side, effect)| Some((stray?, side, effect)))
            {
                warnings.push(format!(
                    "line {line} of {name} is dated {:.10}, {gap} days {side} the rest: {effect}; \
                     if that is a slip, forget the file, mend the line and replay it",
                    day.start().to_string()
                ));
            }
        }
        warnings
    }
}

/// The first of `days` with its line and its distance from the rest, if it and its close neighbours are stray.
///
/// They are if they have few readings and lie further off than a usual step. A file of one reading a day, as of one
/// tracked video, can only show it by the distance, which must then be greater than the span of all the rest.
fn stray(days: Vec<(&Day, &(u64, i64))>) -> Option<(Day, i64, i32)> {
    let gaps: Vec<_> = days.windows(2).map(|pair| (pair[0].0.0 - pair[1].0.0).abs()).collect();
    let last_stray = gaps.iter().position(|&gap| gap > GAP_IN_DAYS)?;
    let ((strays, rest), gap, steps) = (days.split_at(last_stray + 1), gaps[last_stray], &gaps[last_stray + 1..]);
    let readings: u64 = strays.iter().map(|(_, (readings, _))| readings).sum();
    let usual_readings = median(rest.iter().map(|(_, (readings, _))| *readings).collect())?;
    let is_few = readings * FEWER_TIMES <= usual_readings && gap > 3 * median(steps.to_vec()).unwrap_or(0);
    let is_far = readings == 1 && rest.len() >= 4 && gap > 2 * steps.iter().sum::<i32>().max(100);
    (is_few || is_far).then_some((*days[0].0, days[0].1.1, gap))
}

fn median<T: Ord + Copy>(mut values: Vec<T>) -> Option<T> {
    values.sort();
    values.get(values.len() / 2).copied()
}

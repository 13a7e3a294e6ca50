use std::collections::BTreeMap;

use differential_dataflow::consolidation::consolidate;
use foldhash::{HashMap, HashSet};
use tubeflow_events::{Category, Region, Row, Time};

use crate::history::{Sighting, Speed};
use crate::state::{self, State, route};
use crate::top_k::{self, Ranking, Score};
use crate::{Collection, Diff};

const WINDOW: i64 = 48 * Time::HOUR;

/// The fastest videos among those read within `WINDOW` of their region's newest reading, and that reading's time.
pub fn rankings(latest: Collection<'_, Sighting>, top: usize) -> (Ranking<'_>, Collection<'_, (Region, Time)>) {
    let windows = state::routed(latest, Windows::default(), |sighting| route(&sighting.region));
    let inside = windows.held(|report| &report.inside, Windows::scan);
    let entry = |(list, speed): (List, Speed)| [(list, (Score::real(speed.views_per_hour()), speed))];
    let leaders = top_k::leaders(inside, entry, top, |_, _, speed| Row::of(speed));
    (top_k::ranking(top_k::with_all(leaders), top), windows.collection(|report| &report.newest))
}

type List = (Region, Category);

#[derive(Default)]
struct Report {
    inside: Vec<((List, Speed), Diff)>,
    newest: Vec<((Region, Time), Diff)>,
}

/// Sightings by their time, so that moving a window touches only those that cross its edge.
#[derive(Default)]
struct Windows {
    regions: HashMap<Region, Window>,
    changed: HashMap<Region, HashSet<Time>>,
    report: Report,
}

#[derive(Default)]
struct Window {
    moments: BTreeMap<Time, Moment>,
    /// As last reported.
    newest: Option<Time>,
}

#[derive(Default)]
struct Moment {
    sightings: Diff,
    /// Every change, tidied when a quarter of them are retractions.
    speeds: Vec<(Category, Vec<(Speed, Diff)>)>,
    retractions: Diff,
}

impl Window {
    /// The earliest time inside.
    fn start(&self) -> Time {
        self.newest.map_or(Time(i64::MAX), |newest| newest.plus(1 - WINDOW))
    }
}

impl Moment {
    fn add(&mut self, category: Category, speed: Speed, diff: Diff) {
        let index = self.speeds.iter().position(|(known, _)| *known == category).unwrap_or_else(|| {
            self.speeds.reserve_exact(1);
            self.speeds.push((category, Vec::new()));
            self.speeds.len() - 1
        });
        let log = &mut self.speeds[index].1;
        if log.len() == log.capacity() {
            log.reserve_exact(log.len() / 4 + 4);
        }
        log.push((speed, diff));
        self.retractions += Diff::from(diff < 0);
    }
}

impl Windows {
    fn scan(&self, visit: &mut dyn FnMut((List, Speed))) {
        for (&region, window) in &self.regions {
            for (category, log) in window.moments.range(window.start()..).flat_map(|(_, moment)| &moment.speeds) {
                let mut speeds = log.clone();
                consolidate(&mut speeds);
                speeds.into_iter().for_each(|(speed, _)| visit(((region, *category), speed)));
            }
        }
    }
}

impl State for Windows {
    type Input = Sighting;
    type Report = Report;

    fn absorb(&mut self, Sighting { region, at, category, speed }: Sighting, diff: Diff) {
        self.changed.entry(region).or_default().insert(at);
        let window = self.regions.entry(region).or_default();
        let is_inside = at >= window.start();
        let moment = window.moments.entry(at).or_default();
        moment.sightings += diff;
        if let Some(speed) = speed {
            self.report.inside.extend(is_inside.then_some((((region, category), speed), diff)));
            moment.add(category, speed, diff);
        }
    }

    /// `absorb` has reported what came and went under the old window. This adds what its move changes.
    fn report(&mut self) -> Option<Report> {
        let mut report = std::mem::take(&mut self.report);
        for (region, times) in self.changed.drain() {
            let window = self.regions.get_mut(&region)?;
            for at in times {
                let moment = window.moments.get_mut(&at)?;
                if moment.sightings == 0 {
                    window.moments.remove(&at);
                } else if moment.retractions * 4 > moment.sightings {
                    moment.speeds.iter_mut().for_each(|(_, log)| consolidate(log));
                    moment.retractions = 0;
                }
            }
            let old_start = window.start();
            report.newest.extend(window.newest.map(|at| ((region, at), -1)));
            window.newest = window.moments.last_key_value().map(|(&at, _)| at);
            report.newest.extend(window.newest.map(|at| ((region, at), 1)));
            let (new_start, sign) = (window.start(), if window.start() < old_start { 1 } else { -1 });
            let crossing = window.moments.range(old_start.min(new_start)..old_start.max(new_start));
            for (category, log) in crossing.flat_map(|(_, moment)| &moment.speeds) {
                report.inside.extend(log.iter().map(|&(speed, diff)| (((region, *category), speed), sign * diff)));
            }
        }
        consolidate(&mut report.inside);
        (!report.newest.is_empty()).then_some(report)
    }
}

use std::collections::BTreeSet;

use differential_dataflow::Hashable;
use differential_dataflow::operators::ThresholdTotal;
use foldhash::HashMap;
use tubeflow_events::{Region, Row, Time};

use crate::history::Sighting;
use crate::state::{self, State};
use crate::top_k::{self, Ranking, Score};
use crate::{Collection, Diff};

const WINDOW: i64 = 48 * Time::HOUR;

type Moment = (Region, Time);

/// The fastest videos among those read within `WINDOW` of their region's newest reading.
///
/// Sightings are joined to the moments inside the window, so moving it touches only those that cross its edge.
///
/// Also gives each region's newest reading.
pub fn rankings(latest: Collection<'_, Sighting>, top: usize) -> (Ranking<'_>, Collection<'_, Moment>) {
    let moments = latest.clone().map(|sighting| (sighting.region, sighting.at)).distinct_total();
    let windows = state::routed(moments, Windows::default(), |(region, _)| region.hashed());
    let entries = latest
        .flat_map(|sighting| Some(((sighting.region, sighting.at), (sighting.category, sighting.speed?))))
        .semijoin(windows.collection(|report| &report.in_window))
        .map(|((region, _), (category, speed))| ((region, category), (Score::real(speed.views_per_hour()), speed)));
    let leaders = top_k::leaders(entries, top, |_, _, speed| Row::of(speed));
    (top_k::ranking(top_k::with_all(leaders), top), windows.collection(|report| &report.newest))
}

struct Report {
    in_window: Vec<(Moment, Diff)>,
    newest: Vec<(Moment, Diff)>,
}

#[derive(Default)]
struct Windows {
    moments: HashMap<Region, BTreeSet<Time>>,
    changes: HashMap<Region, Vec<(Time, Diff)>>,
}

impl State for Windows {
    type Input = Moment;
    type Report = Report;

    fn absorb(&mut self, (region, at): Moment, diff: Diff) {
        self.changes.entry(region).or_default().push((at, diff));
    }

    fn report(&mut self) -> Option<Self::Report> {
        let (mut report, mut newest) = (Vec::new(), Vec::new());
        for (region, changes) in self.changes.drain() {
            let moments = self.moments.entry(region).or_default();
            let old_start = start(moments);
            newest.extend(moments.last().map(|&at| ((region, at), -1)));
            for &(at, diff) in &changes {
                if diff > 0 {
                    moments.insert(at)
                } else {
                    moments.remove(&at)
                };
            }
            // First what came and went under the old window, then what the window's move changes.
            report.extend(changes.iter().filter(|(at, _)| *at >= old_start).map(|&(at, diff)| ((region, at), diff)));
            let new_start = start(moments);
            newest.extend(moments.last().map(|&at| ((region, at), 1)));
            let crossing = moments.range(old_start.min(new_start)..old_start.max(new_start));
            report.extend(crossing.map(|&at| ((region, at), if new_start < old_start { 1 } else { -1 })));
        }
        (!newest.is_empty()).then_some(Report { in_window: report, newest })
    }
}

/// The earliest time inside the window.
fn start(moments: &BTreeSet<Time>) -> Time {
    moments.last().map_or(Time(i64::MAX), |newest| newest.plus(1 - WINDOW))
}

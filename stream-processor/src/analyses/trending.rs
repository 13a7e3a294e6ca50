//! The videos that gain views fastest.

use std::cmp::Reverse;

use tubeflow_events::{Category, Day, Region, Time, VideoId};

use crate::Collection;
use crate::history::{Sighting, Speed};
use crate::operators::top_k::{self, Ranking};

/// A reading counts as recent if it is less than this much older than its region's newest.
const WINDOW: i64 = 48 * Time::HOUR;
/// The length of the slots that time is cut into for the window's join.
const SLOT: i64 = Time::HOUR / 6;
const DAILY_TOP: usize = 10;

/// A video, its views an hour, and how that was found.
type Row = (VideoId, f64, &'static str);

/// The time of each region's newest reading.
pub fn clocks(latest: Collection<'_, Sighting>) -> Collection<'_, (Region, Time)> {
    let times = latest.map(|sighting| (sighting.region, Reverse(sighting.at)));
    top_k::best(times.consolidate_stream(), Some, 1).map(|(region, Reverse(newest))| (region, newest))
}

/// The fastest videos of each region, among those whose latest reading there is recent.
///
/// Joining the readings with their region's clock would go through all of them at each tick. So the window is written
/// as the slots that it covers, each with the time from which it counts. A tick changes only the slots at its two ends.
pub fn now<'scope>(
    latest: Collection<'scope, Sighting>,
    clocks: Collection<'scope, (Region, Time)>,
    top: usize,
) -> Ranking<'scope, (Region, Category), Row> {
    let slot = |time: Time| time.0.div_euclid(SLOT);
    let speeds = latest
        .flat_map(move |Sighting { region, at, category, speed }| Some(((region, slot(at)), (at, category, speed?))));
    let window = clocks.flat_map(move |(region, newest)| {
        let start = newest.plus(1 - WINDOW);
        (slot(start)..=slot(newest)).map(move |slot| ((region, slot), start.max(Time(slot * SLOT))))
    });
    let recent =
        speeds.typed().join_core(window.typed().arrange_by_key(), |&(region, _), &(at, category, speed), &start| {
            (at >= start).then_some(((region, category), speed))
        });
    top_k::ranking_with_all(recent.into(), Some, top).map(|(place, speed)| (place, row(speed)))
}

/// The fastest videos of each day and region, by their last reading of that day.
pub fn by_day(daily: Collection<'_, Sighting>) -> Ranking<'_, ((Day, Region), Category), Row> {
    let entry = |Sighting { region, at, category, speed }| Some((((at.day(), region), category), speed?));
    top_k::small_rankings_with_all(daily.flat_map(entry), DAILY_TOP).map(|(place, speed)| (place, row(speed)))
}

fn row(Speed { views_per_hour: Reverse(views_per_hour), video, is_measured }: Speed) -> Row {
    (video, views_per_hour.0, if is_measured { "measured" } else { "lifetime" })
}

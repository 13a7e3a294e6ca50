//! How many channels should have used a term, and which terms are well above that.
//!
//! An expectation is a share of the channels that have published so far, so an unfinished day is not held to a whole one.

use std::collections::BTreeSet;
use std::sync::Arc;

use tubeflow_events::Day;

use super::usage::Usage;
use super::{Area, Expected, HISTORY_DAYS, Term, Upload, gather};
use crate::operators::erased::{self, Packed};
use crate::operators::sums::{self, Sums};
use crate::{Collection, Diff};

/// A list needs this many days with uploads in its history. The view `topic_days` has the same number.
const LEAST_DAYS: i128 = 7;
/// A rising term has this many times the expected channels.
const LEAST_RATIO: f64 = 3.0;

/// The sums of [`super::Topics::days`].
type Activity = [i128; 3];

/// For each day on which a channel has published in an area.
pub fn activity(channel_days: Collection<'_, (Day, Vec<Arc<Upload>>)>) -> Sums<'_, (Day, Area), 3> {
    let channels = sums::by_key(channel_days, |(day, uploads)| {
        let areas: BTreeSet<_> = uploads.iter().flat_map(|upload| upload.areas()).collect();
        areas.into_iter().map(move |area| ((day, area), [1]))
    });
    let with_history = sums::by_key(channels, |((day, area), [channels])| {
        let later = (1..=HISTORY_DAYS).map(move |days| ((Day(day.0 + days), area), [0, 1, channels]));
        later.chain([((day, area), [channels, 0, 0])])
    });
    with_history.filter(|(_, [channels, ..])| *channels > 0)
}

/// Each list's rising terms, with the channels that were expected to use them.
pub fn rising_terms<'scope>(
    usages: Collection<'scope, (Day, Packed<Usage>)>,
    activity: Sums<'scope, (Day, Area), 3>,
) -> Collection<'scope, ((Day, Area), (Term, Expected))> {
    let areas = erased::reduce(activity.map(|((day, area), sums)| (day, (area, sums))), gather);
    let rising = usages.typed().join_core(areas.typed().arrange_by_key(), |&day, usage, areas| {
        let usage = usage.unpack();
        let judge = |&(area, used): &(Area, Diff)| {
            let (_, activity @ [_, days, _]) = areas[areas.binary_search_by_key(&area, |&(area, _)| area).ok()?];
            let expected = (days >= LEAST_DAYS).then(|| expected(&usage, area, activity, areas))?;
            let usual = Expected { channels: expected.into(), is_everyday: usage.is_everyday };
            (used as f64 >= LEAST_RATIO * expected).then(|| ((day, area), (usage.term.clone(), usual)))
        };
        Vec::from_iter(usage.today().iter().filter_map(judge))
    });
    rising.into()
}

/// One use is added to the history, so that a term that was never seen is unlikely, and not impossible.
fn expected(usage: &Usage, area: Area, [channels, _, before]: Activity, areas: &[(Area, Activity)]) -> f64 {
    let share = usage.usual(area) / before as f64;
    let share = if area.is_none() { share.max(share_in_todays_regions(usage, areas)) } else { share };
    channels as f64 * (share + 1.0 / before as f64)
}

/// A day starts in Asia, and a region may have just been added. Its everyday words would then seem to rise in `All`,
/// so each region's usual share is weighted by the channels that it has today.
fn share_in_todays_regions(usage: &Usage, areas: &[(Area, Activity)]) -> f64 {
    let (mut uses, mut all) = (0.0, 0.0);
    for &(area, [channels, _, before]) in areas.iter().filter(|(area, _)| area.is_some()) {
        uses += channels as f64 * usage.usual(area) / before.max(1) as f64;
        all += channels as f64;
    }
    uses / all
}

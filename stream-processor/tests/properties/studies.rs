//! Several dataflows on one engine. `tests/e2e/studies/members.rs` covers the choice of a study's facts.

use std::collections::BTreeSet;

use tubeflow_events::VideoId;
use tubeflow_events::internal::Observation;

use crate::epochs::{check, epochs};
use crate::run::Run;
use crate::{SMALL, setup};

/// The videos whose latest category is that of the first.
fn members(facts: &[Observation]) -> BTreeSet<VideoId> {
    let category = |video| {
        facts.iter().filter(|fact| fact.video == video).filter_map(|fact| Some((fact.at, fact.profile.category?))).max()
    };
    let wanted = facts.first().and_then(|fact| category(fact.video)).unzip().1;
    facts.iter().map(|fact| fact.video).filter(|&video| category(video).unzip().1 == wanted).collect()
}

#[test]
fn a_study_whose_videos_move_in_and_out_equals_its_twin_and_leaves_the_whole_alone() {
    check(3, (epochs(SMALL, 12, 40), 1..=3usize), |(epochs, workers)| {
        let (mut whole, mut study) = (Run::new(setup(workers)), None::<Run>);
        for (number, epoch) in epochs.iter().enumerate() {
            let before = members(&whole.facts);
            whole.add(epoch.added.clone());
            study.iter_mut().for_each(|study| study.add(of(&epoch.added, |video| before.contains(video))));
            // Dropped with an open epoch, which must give nothing.
            study.take_if(|_| number % 5 == 4).into_iter().for_each(Run::drop_dataflow);
            whole.close_and_check("the whole");

            let (now, had) = (members(&whole.facts), if study.is_some() { before } else { BTreeSet::new() });
            let study = study.get_or_insert_with(|| whole.beside());
            study.remove(|fact| !now.contains(&fact.video));
            study.add(of(&whole.facts, |video| now.contains(video) && !had.contains(video)));
            study.close_and_check("the study");
        }
    });
}

fn of(facts: &[Observation], is_member: impl Fn(&VideoId) -> bool) -> Vec<Observation> {
    facts.iter().filter(|fact| is_member(&fact.video)).cloned().collect()
}

//! Converts lists of facts, for the `compat` modules of the other crates.

use std::sync::Arc;

use super::{Fact, Observation, SideFact, Wording, Words};
use crate::{SourceId, Time, VideoId, internal, packed};

pub fn split(facts: Vec<internal::Fact>) -> (Vec<Observation>, Vec<SideFact>) {
    let (mut observations, mut side_facts) = (Vec::new(), Vec::new());
    for fact in facts {
        match fact {
            internal::Fact::Observation(observation) => observations.push(observation.into()),
            other => side_facts.push(SideFact::of(other)),
        }
    }
    (observations, side_facts)
}

/// As `split`, with only what the dataflow sees of each observation.
pub fn to_released(facts: Vec<internal::Fact>) -> (Vec<Fact>, Vec<SideFact>) {
    let (observations, side_facts) = split(facts);
    (observations.into_iter().map(|observation| observation.fact).collect(), side_facts)
}

/// Also unpacks each [`carrier`].
pub fn from_released(facts: Vec<Fact>) -> Vec<internal::Fact> {
    let mut own = Vec::with_capacity(facts.len());
    for fact in facts {
        match fact.wording.as_ref().and_then(|wording| wording.description.as_ref()?.carried.as_deref()) {
            Some(mut bytes) => own.extend(packed::take::<Vec<SideFact>>(&mut bytes).into_iter().map(Into::into)),
            None => own.push(internal::Fact::Observation(Observation::new(fact).into())),
        }
    }
    own
}

/// Packs side facts into one `Fact`, unless there are none.
///
/// A program of version 0.1.0 moves `Fact`s from its `Writer` to its `Engine`, and knows no other kind. Without these,
/// its dataflow would lack the channels' counts and the charts, and its first commit would delete their results.
pub fn carrier(side_facts: &[SideFact]) -> Option<Fact> {
    side_facts.first()?;
    let (mut bytes, mut words) = (Vec::new(), Words::default());
    packed::write(&mut bytes, &side_facts);
    words.carried = Some(bytes.into());
    let wording = Some(Arc::new(Wording { title: None, description: Some(words) }));
    Some(Fact { wording, ..Fact::new(VideoId::FIRST, Time(0), SourceId(0)) })
}

//! What versions 0.1.0 and 0.1.1 have released, and tubeflow itself does not use.

use tubeflow_events::internal::compat::from_released;
use tubeflow_events::{Fact, Row, Settings, SideFact};

use crate::network::Network;
use crate::twin::Twin;
use crate::{Tables, communities};

/// As `all_tables`, without any side facts.
pub fn tables(facts: Vec<Fact>, settings: &Settings) -> Tables {
    all_tables(facts, &[], settings)
}

/// The rows that each table of schema `results` should hold.
pub fn all_tables(facts: Vec<Fact>, side_facts: &[SideFact], settings: &Settings) -> Tables {
    let mut facts = from_released(facts);
    facts.extend(side_facts.iter().cloned().map(Into::into));
    Twin::of(facts).results(settings)
}

/// The rows of the tables `groups`, `group_sizes` and `hits` in schema `computed`.
pub fn community_tables(facts: Vec<Fact>, top: usize) -> Vec<(&'static str, Vec<Row>)> {
    communities::of(from_released(facts), top).into_iter().filter(|(table, _)| *table != "network_shape").collect()
}

impl Network {
    pub fn of(facts: Vec<Fact>, settings: &Settings) -> Self {
        Self::of_facts(from_released(facts), settings)
    }
}

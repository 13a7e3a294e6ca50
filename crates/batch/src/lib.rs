//! Computes every result table from all the facts, the plain way: sort, group and count.
//!
//! It shares no logic with the dataflow, so that each is a check on the other.

mod channel_history;
mod channels;
pub mod communities;
mod compat;
mod graph;
mod growth;
mod local_hits;
pub mod network;
mod pagerank;
mod power_law;
mod rankings;
mod shape;
mod speeds;
mod state;
mod statistics;
mod stories;
mod summaries;
mod table;
mod topics;
mod twin;
mod views;
mod words;

use std::collections::BTreeMap;

pub use compat::{all_tables, tables};
pub use table::Table;

/// What tubeflow's crates share with each other. It is no interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::communities::of as communities;
    pub use crate::twin::Twin;
}

pub type Tables = BTreeMap<&'static str, Table>;

/// Also holds `influence` to its promise: each score is within 1% of exact arithmetic.
///
/// Rounding alone would allow more at the end of a long chain of links. A score is a stored rank divided by the mean of
/// all, so this needs the stored sum of ranks. If that is wrong itself, its own table shows it.
pub fn require_promised_scores(tables: &mut Tables, stored_sum: i64) {
    const PROMISE: f64 = 0.01;
    let sum = tables.get_mut("influence_scale").and_then(|table| table.ranks().next().copied());
    let Some(sum) = sum.filter(|sum| (sum.least..=sum.most).contains(&(stored_sum as f64))) else { return };
    for rank in tables.get_mut("influence").into_iter().flat_map(Table::ranks) {
        let with_exact_score = rank.exact * stored_sum as f64 / sum.exact;
        rank.least = rank.least.max(with_exact_score * (1.0 - PROMISE));
        rank.most = rank.most.min(with_exact_score * (1.0 + PROMISE));
    }
}

#[cfg(test)]
mod tests {
    use tubeflow_events::{Cell, Fact, Links, Settings, SourceId, Time, VideoId};

    use super::*;

    #[test]
    fn a_score_may_not_be_more_than_one_percent_off_even_where_rounding_would_allow_it() {
        // 5,000 videos link to the start of a chain, so the rank at its end has been rounded 17 times.
        let id = |number: usize| VideoId::parse(format!("{number:011}")).unwrap();
        let link = |(source, target)| Fact {
            related: Some(Links::new(id(source), vec![id(target)])),
            ..Fact::new(id(source), Time(0), SourceId(0))
        };
        let facts: Vec<_> = (1..16).zip(0..).chain((100..5100).map(|source| (source, 15))).map(link).collect();
        let is_accepted = |factor: f64, is_promise_checked: bool| {
            let mut tables = tables(facts.clone(), &Settings::DEFAULT);
            let mut first_rank = |table| tables.get_mut(table).unwrap().ranks().next().unwrap().exact;
            let (rank, sum) = (first_rank("influence"), first_rank("influence_scale"));
            if is_promise_checked {
                require_promised_scores(&mut tables, sum as i64);
            }
            let row = [
                Cell::Text(id(0).to_text()),
                Cell::Integer((rank * factor) as i128),
                Cell::Integer(1),
                Cell::Integer(0),
            ];
            tables.get_mut("influence").unwrap().check(&row, 1).is_none()
        };
        assert!(is_accepted(1.012, false) && !is_accepted(1.02, false));
        assert!(is_accepted(1.009, true) && !is_accepted(1.012, true));
    }
}

//! Computes every result table from all the facts, the plain way: sort, group and count.
//!
//! It shares no logic with the dataflow, so that each is a check on the other.

mod channels;
pub mod communities;
mod graph;
mod rankings;
mod state;
mod statistics;
mod summaries;
mod table;
mod words;

use std::collections::BTreeMap;

use tubeflow_events::{Fact, Settings};

pub use table::Table;

pub type Tables = BTreeMap<&'static str, Table>;

/// The rows that each table of schema `results` should hold.
pub fn tables(facts: Vec<Fact>, settings: &Settings) -> Tables {
    let videos = state::videos(facts);
    let mut tables = Tables::new();
    let own = (settings.top as i64, settings.pagerank_rounds, settings.pagerank_damping);
    tables.insert("settings", Table::of([(0u32, own)]));
    summaries::add(&mut tables, &videos);
    rankings::add(&mut tables, &videos, settings.top);
    statistics::add(&mut tables, &videos);
    channels::add(&mut tables, &videos, settings.top);
    words::add(&mut tables, &videos, settings.top);
    graph::add(&mut tables, &videos, settings);
    tables
}

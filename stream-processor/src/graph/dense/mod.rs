//! PageRank and degrees over dense arrays. `docs/pagerank.md` explains it, with an example to follow on paper.
//!
//! Each worker owns some nodes and all links into them, which make its `Shard`. An epoch has three stages:
//!
//! 1. `wiring`: every worker hears of each changed list of links, and notes the targets that it owns.
//! 2. `rounds`: in a timely loop whose time is (epoch, round), every worker hears of each changed share.
//! 3. `report`: each worker turns its changed nodes into changes of collections.
//!
//! With the differential engine, a whole load of the crawls takes two to three times the time, and three times the memory.

mod in_links;
mod indexes;
mod inflows;
mod link_lists;
mod nodes;
mod prefetch;
mod report;
mod rounds;
mod shard;
mod store;
mod wiring;

use std::cell::RefCell;
use std::rc::Rc;

use differential_dataflow::{AsCollection, Hashable};
use timely::dataflow::operators::Exchange;
use timely::dataflow::operators::vec::Broadcast;
use tubeflow_events::{Category, Links, Settings, VideoId};

use report::{Input, Output, Reporter};
use shard::Shard;
use wiring::Wiring;

use super::Graph;
use crate::Collection;
use crate::operators::state;

pub fn graph<'scope>(
    links: Collection<'scope, (VideoId, Links)>,
    categories: Collection<'scope, (VideoId, Category)>,
    settings: &Settings,
) -> Graph<'scope> {
    let scope = links.scope();
    let shard = Rc::new(RefCell::new(Shard::new(scope.index(), scope.peers(), settings)));

    let requests = state::local(links.inner.broadcast().as_collection(), Wiring::new(shard.clone())).collection();
    let ranked = rounds::run(requests, shard.clone(), settings.pagerank_rounds);
    let categories = categories.inner.exchange(|((video, _), ..)| video.hashed()).as_collection();
    let inputs = categories.map(Input::Category).concat(ranked.map(|()| Input::RanksChange));
    let reports = state::local(inputs, Reporter::new(shard, settings)).reports();

    macro_rules! select {
        ($variant:ident) => {
            reports.select(|output| if let Output::$variant(record) = *output { Some(record) } else { None })
        };
    }
    Graph {
        ranks: select!(Rank),
        degrees: select!(Degrees),
        with_reading: select!(WithReading),
        without_reading: select!(WithoutReading),
        best_linked: select!(BestLinked),
    }
}

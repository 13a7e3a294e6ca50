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
mod link_categories;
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
use timely::dataflow::operators::vec::Broadcast;
use tubeflow_events::{Category, Settings, VideoId};

use report::{Input, Output, Reporter};
use shard::Shard;
use wiring::Wiring;

use super::Graph;
use crate::Collection;
use crate::history::OutLinks;
use crate::operators::state::{self, select};

pub fn graph<'scope>(
    links: Collection<'scope, OutLinks>,
    categories: Collection<'scope, (VideoId, Category)>,
    settings: &Settings,
) -> Graph<'scope> {
    let scope = links.scope();
    let shard = Rc::new(RefCell::new(Shard::new(scope.index(), scope.peers(), settings)));

    let links = links.typed().inner.broadcast().as_collection().into();
    let requests = state::local(links, Wiring::new(shard.clone())).collection();
    let ranked = rounds::run(requests, shard.clone(), settings.pagerank_rounds);
    let categories = categories.exchange(|(video, _)| video.hashed());
    let inputs = categories.map(Input::Category).concat(ranked.map(|()| Input::RanksChange));
    let reports = state::local(inputs, Reporter::new(shard, settings)).reports();
    Graph {
        ranks: select!(reports, Output::Rank),
        degrees: select!(reports, Output::Degrees),
        with_reading: select!(reports, Output::WithReading),
        without_reading: select!(reports, Output::WithoutReading),
        best_linked: select!(reports, Output::BestLinked),
        link_categories: select!(reports, Output::LinkCategories),
    }
}

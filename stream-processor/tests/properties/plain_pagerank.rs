//! PageRank in plain differential dataflow: the reference for the dense operator of `graph`.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use differential_dataflow::VecCollection;
use differential_dataflow::input::Input;
use differential_dataflow::operators::{CountTotal, ThresholdTotal};
use tubeflow_events::VideoId;

pub type Link = (VideoId, VideoId);
pub const ONE: isize = 1 << 30;

/// A node has as many copies as its rank has units.
fn pagerank(links: VecCollection<'_, u64, Link>) -> VecCollection<'_, u64, VideoId> {
    let nodes = links.clone().flat_map(|(source, target)| [source, target]).distinct_total();
    let out_degrees = links.clone().map(|(source, _)| source).count_total();
    let mut ranks = nodes.clone().explode(|node| Some((node, ONE)));
    for _ in 0..20 {
        let shares =
            ranks.count_total().join_map(out_degrees.clone(), |&node, rank, out| (node, rank * 85 / 100 / out));
        let received = shares.join_map(links.clone(), |_, &share, &target| (target, share)).explode(Some);
        ranks = nodes.clone().explode(|node| Some((node, ONE * 15 / 100))).concat(received);
    }
    ranks
}

/// The ranks after each of a series of graphs, each given to the dataflow as changes to the one before.
pub fn ranks(graphs: Vec<Vec<Link>>) -> Vec<BTreeMap<VideoId, isize>> {
    timely::execute_directly(move |worker| {
        let ranks = Rc::new(RefCell::new(BTreeMap::new()));
        let sums = ranks.clone();
        let (mut input, probe) = worker.dataflow(|scope| {
            let (input, links) = scope.new_collection();
            let add =
                move |(node, _, units): &(VideoId, u64, isize)| *sums.borrow_mut().entry(*node).or_default() += units;
            (input, pagerank(links).inspect(add).probe().0)
        });
        let epoch = |(graph, epoch): (Vec<Link>, u64)| {
            graph.iter().for_each(|&link| input.insert(link));
            input.advance_to(epoch);
            input.flush();
            worker.step_while(|| probe.less_than(&epoch));
            graph.iter().for_each(|&link| input.remove(link));
            ranks.borrow_mut().retain(|_, rank| *rank != 0);
            ranks.borrow().clone()
        };
        graphs.into_iter().zip(1..).map(epoch).collect()
    })
}

//! PageRank and degrees as plain iterative differential dataflow.

use std::cmp::Reverse;

use differential_dataflow::AsCollection;
use differential_dataflow::operators::{CountTotal, Iterate};
use timely::dataflow::operators::vec::Filter;
use tubeflow_events::{Category, Links, Settings, VideoId};

use super::arithmetic::Arithmetic;
use super::{Degrees, Graph, Node};
use crate::history::OutLinks;
use crate::operators::collection::Typed;
use crate::{Collection, Diff};

pub fn graph<'scope>(
    lists: Collection<'scope, OutLinks>,
    categories: Collection<'scope, (VideoId, Category)>,
    settings: &Settings,
) -> Graph<'scope> {
    let nodes = nodes(lists.clone().map(|list| (list.video, list.targets)).typed(), settings);
    let by_video = nodes.clone().map(|node| (node.video, node));
    let with_reading = by_video.join_map(categories.clone().typed(), |_, &node, &category| (category, node));
    let without_reading = nodes.clone().concat(with_reading.clone().map(|(_, node)| node).negate());
    let nodes = Collection::from(nodes);
    let by_target =
        lists.flat_map(|list| Vec::from_iter(list.targets.iter().filter_map(|&to| Some((to, list.category?)))));
    Graph {
        ranks: nodes.clone().map(|node| node.rank.0),
        degrees: nodes.clone().map(|node| node.degrees),
        best_linked: nodes.flat_map(Node::linked),
        without_reading: without_reading.into(),
        with_reading: with_reading.into(),
        link_categories: by_target.typed().join_map(categories.typed(), |_, &from, &to| (from, to)).into(),
    }
}

/// Sums are written as differences: a video that receives a share gets that many copies, and `count` adds them up.
fn nodes<'scope>(lists: Typed<'scope, (VideoId, Links)>, settings: &Settings) -> Typed<'scope, Node> {
    let (arithmetic, last_round) = (Arithmetic::new(settings), u64::from(settings.pagerank_rounds - 1));
    let links = lists.clone().flat_map(|(video, targets)| (0..targets.len()).map(move |index| (video, targets[index])));
    // They have the type of the shares, so that the two share the code of their arrangements.
    let out_degrees = lists.map(|(video, targets)| (video, targets.len() as i64));

    // Only a video with out-links passes anything on, so all rounds but the last need only the links to those.
    let by_target = links.clone().map(|(video, target)| (target, video));
    let inner_links = by_target.join_map(out_degrees.clone(), |&target, &video, _| (video, target));

    // What each video passes along each of its links. The loop starts from the first round's, and ends in the last's.
    let first_shares =
        out_degrees.clone().map(move |(video, out)| (video, arithmetic.share(None, out as u32).amount()));
    let later_shares = first_shares.clone().iterate(|scope, shares| {
        let received = shares.join_map(inner_links.enter(scope), |_, &share, &target| (target, (share as Diff, 0)));
        let sending = out_degrees.clone().enter(scope).map(|(video, out)| (video, (0, out as Diff)));
        let sums = received.concat(sending).explode(Some::<(_, (Diff, Diff))>).count();
        let next =
            sums.map(move |(video, (inflow, out))| (video, arithmetic.share(Some(inflow as i64), out as u32).amount()));
        // The loop ends when the shares stop changing, so no change is let through once they are the last round's.
        next.inner.filter(move |(_, time, _)| time.inner < last_round).as_collection()
    });

    let last_shares = if last_round == 0 { first_shares } else { later_shares };

    // The last round follows every link. Each adds its share and one in-link to its target.
    let received = last_shares.join_map(links, |_, &share, &target| (target, (share as Diff, 1, 0)));
    let sending = out_degrees.map(|(video, out)| (video, (0, 0, out as Diff)));
    let sums = received.concat(sending).explode(Some::<(_, (Diff, Diff, Diff))>).count_total();
    sums.map(move |(video, (inflow, inward, outward))| Node {
        rank: Reverse(arithmetic.rank(inflow as i64)),
        video,
        degrees: Degrees { inward: inward as u32, outward: outward as u32 },
    })
}

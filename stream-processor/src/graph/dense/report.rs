//! The third stage: the nodes that an epoch has changed become changes of the graph's collections.
//!
//! Most nodes have no reading, and are too many to hand on one by one. Their ranks and degrees are counted here, and only
//! the highest of them go further by name.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::rc::Rc;

use differential_dataflow::consolidation::consolidate;
use foldhash::HashMap;
use tubeflow_events::{Category, Settings, VideoId};

use super::indexes::NodeIndex;
use super::nodes::{Nodes, Summary};
use super::prefetch;
use super::shard::Shard;
use crate::Diff;
use crate::graph::arithmetic::Arithmetic;
use crate::graph::{Degrees, Direction, LEADERS, Linked, Node};
use crate::operators::contenders::Contenders;
use crate::operators::state::{Progress, REPORT_LENGTH, State, Updates};

#[derive(Clone)]
pub enum Input {
    /// Of a video with a reading.
    Category((VideoId, Category)),
    RanksChange,
}

/// A record of one of the collections in [`crate::graph::Graph`].
pub enum Output {
    Rank(i64),
    Degrees(Degrees),
    WithReading((Category, Node)),
    WithoutReading(Node),
    BestLinked((Direction, Linked)),
    LinkCategories((Category, Category)),
}

pub struct Reporter {
    shard: Rc<RefCell<Shard>>,
    /// A new category may come before the old one is retracted, so these wait for the end of the epoch.
    replaced_categories: Updates<(NodeIndex, Category)>,
    leaders: Leaders,
}

/// The contenders for the rankings that are over all nodes. They keep no reserve, since the shard has every node.
struct Leaders {
    without_reading: Contenders<Node>,
    by_degree: [(Direction, Contenders<Linked>); 3],
}

impl Reporter {
    pub fn new(shard: Rc<RefCell<Shard>>, settings: &Settings) -> Self {
        let by_degree =
            [Direction::In, Direction::Out, Direction::Total].map(|way| (way, Contenders::new(settings.top)));
        Self {
            shard,
            replaced_categories: Vec::new(),
            leaders: Leaders { without_reading: Contenders::new(LEADERS), by_degree },
        }
    }
}

impl State for Reporter {
    type Input = Input;
    type Output = Output;

    fn absorb(&mut self, input: Input, diff: Diff) {
        let Input::Category((video, category)) = input else { return };
        let shard = &mut *self.shard.borrow_mut();
        let node = shard.nodes.find_or_add(video);
        match shard.nodes.details_mut(node).category {
            None if diff > 0 => shard.set_category(node, Some(category)),
            _ => self.replaced_categories.push(((node, category), diff)),
        }
    }

    fn report(&mut self, output: &mut Updates<Output>) -> Progress {
        let shard = &mut *self.shard.borrow_mut();
        replace_categories(shard, std::mem::take(&mut self.replaced_categories));
        let Shard { nodes, arithmetic, link_categories, .. } = shard;
        let (mut ranks, mut degrees) = (HashMap::<i64, Diff>::default(), HashMap::<Degrees, Diff>::default());
        let mut progress = Progress::More;
        for step in 0..4 * REPORT_LENGTH {
            if step % prefetch::AT_ONCE == 0 {
                prefetch::next_changes(nodes);
            }
            let Some(summaries) = nodes.next_change() else {
                self.leaders.report(nodes, *arithmetic, output);
                progress = Progress::Done;
                break;
            };
            let [was, is] =
                summaries.map(|summary| summary.map(|summary| (summary.category, node(summary, *arithmetic))));
            if was == is {
                continue;
            }
            let has_new_degrees = was.map(|(_, node)| node.degrees) != is.map(|(_, node)| node.degrees);
            for ((category, node), diff) in [was.zip(Some(-1)), is.zip(Some(1))].into_iter().flatten() {
                *ranks.entry(node.rank.0).or_default() += diff;
                match category {
                    Some(category) => output.push((Output::WithReading((category, node)), diff)),
                    None => self.leaders.without_reading.offer(node, diff, |_, _| {}),
                }
                if has_new_degrees {
                    *degrees.entry(node.degrees).or_default() += diff;
                    self.leaders.offer_degrees(node, diff);
                }
            }
        }
        let counts = ranks.into_iter().map(|(rank, diff)| (Output::Rank(rank), diff));
        let counts = counts.chain(degrees.into_iter().map(|(degrees, diff)| (Output::Degrees(degrees), diff)));
        let counts = counts.chain(link_categories.drain().map(|(pair, diff)| (Output::LinkCategories(pair), diff)));
        output.extend(counts.filter(|&(_, diff)| diff != 0));
        progress
    }
}

fn replace_categories(shard: &mut Shard, mut updates: Updates<(NodeIndex, Category)>) {
    consolidate(&mut updates);
    updates.sort_by_key(|&(_, diff)| diff);
    for ((node, category), diff) in updates {
        shard.set_category(node, (diff > 0).then_some(category));
    }
}

#[inline]
fn node(Summary { video, degrees, inflow, .. }: Summary, arithmetic: Arithmetic) -> Node {
    Node { rank: Reverse(arithmetic.rank(inflow)), video, degrees }
}

impl Leaders {
    #[inline]
    fn offer_degrees(&mut self, node: Node, diff: Diff) {
        for (direction, entry) in node.linked() {
            self.by_degree[direction as usize].1.offer(entry, diff, |_, _| {});
        }
    }

    /// Call it once all changes have been offered. If any list has run short, one pass over the nodes refills all four.
    fn report(&mut self, nodes: &Nodes, arithmetic: Arithmetic, output: &mut Updates<Output>) {
        if self.without_reading.is_short() || self.by_degree.iter_mut().any(|(_, contenders)| contenders.is_short()) {
            self.without_reading.clear();
            self.by_degree.iter_mut().for_each(|(_, contenders)| drop(contenders.clear()));
            for summary in nodes.all() {
                if summary.category.is_none() {
                    self.without_reading.offer(node(summary, arithmetic), 1, |_, _| {});
                }
                self.offer_degrees(node(summary, arithmetic), 1);
            }
        }
        let changes = self.without_reading.take_changes(|_, node| node);
        output.extend(changes.into_iter().map(|(node, diff)| (Output::WithoutReading(node), diff)));
        for (direction, contenders) in &mut self.by_degree {
            let changes = contenders.take_changes(|_, entry| (*direction, entry));
            output.extend(changes.into_iter().map(|(entry, diff)| (Output::BestLinked(entry), diff)));
        }
    }
}

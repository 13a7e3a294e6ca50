//! Turns the nodes that an epoch changed into changes of collections.
//!
//! Most nodes have no reading, and are too many to hand on one by one. They are counted here, and
//! only the highest of them go further.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::rc::Rc;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Category, Settings, VideoId};

use super::nodes::Shown;
use super::ranks::Arithmetic;
use super::shard::Shard;
use crate::Diff;
use crate::contenders::Contenders;
use crate::state::State;

/// A report is handed on at so many changed nodes.
const REPORT_NODES: usize = 8192;
/// `influence` holds this many nodes without a reading.
pub const LEADERS: usize = 1000;

/// A node as the results show it. The highest rank sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Standing {
    /// PageRank before it is scaled to mean 1, in fixed point.
    pub rank: Reverse<i64>,
    pub video: VideoId,
    pub in_degree: u32,
    pub out_degree: u32,
}

type Linked = (Reverse<u32>, VideoId);

/// A row of `influence`: the raw rank, the in-degree and the out-degree.
pub type Influence = (VideoId, (i64, u32, u32));

impl Standing {
    pub fn row(self) -> Influence {
        (self.video, (self.rank.0, self.in_degree, self.out_degree))
    }

    #[inline]
    fn of(node: &Shown, arithmetic: Arithmetic) -> Self {
        let Shown { video, in_degree, out_degree, inflow, .. } = *node;
        Self { rank: Reverse(arithmetic.stored_rank(inflow)), video, in_degree, out_degree }
    }
}

/// By in-degree, out-degree and total degree, where that is above zero.
fn update_linked(best_linked: &mut [Contenders<Linked>; 3], node: &Shown, diff: Diff) {
    let degrees = [node.in_degree, node.out_degree, node.in_degree + node.out_degree];
    for (best, degree) in best_linked.iter_mut().zip(degrees).filter(|(_, degree)| *degree > 0) {
        best.update(&(Reverse(degree), node.video), diff);
    }
}

#[derive(Default)]
pub struct Report {
    pub degrees: Vec<((u32, u32), Diff)>,
    pub mass: Vec<((), Diff)>,
    pub levels: Vec<(u32, Diff)>,
    pub read: Vec<((Standing, Category), Diff)>,
    /// The same nodes, apart from those that have gained or lost their reading, which are `crossing`.
    pub rows: Vec<(Influence, Diff)>,
    pub crossing: Vec<(Standing, Diff)>,
    pub contenders: Vec<(Standing, Diff)>,
    pub best_linked: [Vec<(Linked, Diff)>; 3],
}

pub struct Reporter {
    shard: Rc<RefCell<Shard>>,
    is_due: bool,
    is_sorted: bool,
    arithmetic: Arithmetic,
    contenders: Contenders<Standing>,
    best_linked: [Contenders<Linked>; 3],
}

impl Reporter {
    pub fn new(shard: Rc<RefCell<Shard>>, settings: &Settings) -> Self {
        Self {
            shard,
            is_due: false,
            is_sorted: false,
            arithmetic: Arithmetic::new(settings.pagerank_damping),
            contenders: Contenders::new(LEADERS),
            best_linked: std::array::from_fn(|_| Contenders::new(settings.top)),
        }
    }

    pub fn scan(&self, visit: &mut dyn FnMut((Standing, Category))) {
        let read = |node: Shown| node.category.map(|category| (Standing::of(&node, self.arithmetic), category));
        self.shard.borrow().nodes.all().filter_map(read).for_each(visit);
    }

    /// Once all changes are in. One scan refills all four lists.
    fn add_leaders(&mut self, report: &mut Report) {
        if self.contenders.is_short() || self.best_linked.iter().any(Contenders::is_short) {
            self.contenders.clear();
            self.best_linked.iter_mut().for_each(Contenders::clear);
            for node in self.shard.borrow().nodes.all() {
                if node.category.is_none() {
                    self.contenders.update(&Standing::of(&node, self.arithmetic), 1);
                }
                update_linked(&mut self.best_linked, &node, 1);
            }
        }
        report.contenders = self.contenders.take_changes();
        report.best_linked = self.best_linked.each_mut().map(Contenders::take_changes);
    }
}

impl State for Reporter {
    /// A video with a reading, or `None` for the news that ranks are changing.
    type Input = Option<(VideoId, Category)>;
    type Report = Report;

    fn expect<'a>(&self, read: impl Iterator<Item = &'a Self::Input>) {
        self.shard.borrow().nodes.warm(read.flatten().map(|(video, _)| video));
    }

    fn absorb(&mut self, read: Self::Input, diff: Diff) {
        self.is_due = true;
        let Some((video, category)) = read else { return };
        let nodes = &mut self.shard.borrow_mut().nodes;
        let node = nodes.find_or_add(video);
        let role = nodes.change_role(node);
        // The old category may be retracted after the new one has come.
        if diff > 0 || role.category == Some(category) {
            role.category = (diff > 0).then_some(category);
        }
    }

    fn report(&mut self) -> Option<Report> {
        if !self.is_due {
            return None;
        }
        let mut degrees: HashMap<(u32, u32), Diff> = HashMap::default();
        let (mut mass, mut levels, mut report) = (0, [0; 64], Report::default());
        let mut shard = self.shard.borrow_mut();
        if !std::mem::replace(&mut self.is_sorted, true) {
            shard.nodes.sort_changes();
        }
        for _ in 0..REPORT_NODES {
            let Some([was, is]) = shard.nodes.next_change() else {
                (self.is_due, self.is_sorted) = (false, false);
                break;
            };
            let (mut same_degrees, mut is_crossing) = (false, false);
            if let (Some(was), Some(is)) = (&was, &is) {
                same_degrees = (was.in_degree, was.out_degree) == (is.in_degree, is.out_degree);
                is_crossing = was.category.is_some() != is.category.is_some();
                let same_rank = self.arithmetic.stored_rank(was.inflow) == self.arithmetic.stored_rank(is.inflow);
                if same_degrees && same_rank && was.category == is.category {
                    continue;
                }
            }
            for (node, diff) in [(&was, -1), (&is, 1)] {
                let Some(node) = node else { continue };
                let standing = Standing::of(node, self.arithmetic);
                mass += standing.rank.0 as Diff * diff;
                levels[standing.rank.0.ilog2() as usize] += diff;
                report.read.extend(node.category.map(|category| ((standing, category), diff)));
                match node.category {
                    None => self.contenders.update(&standing, diff),
                    Some(_) if is_crossing => report.crossing.push((standing, diff)),
                    Some(_) => report.rows.push((standing.row(), diff)),
                }
                if !same_degrees {
                    *degrees.entry((node.in_degree, node.out_degree)).or_default() += diff;
                    update_linked(&mut self.best_linked, node, diff);
                }
            }
        }
        drop(shard);
        if !self.is_due {
            self.add_leaders(&mut report);
        }
        let levels = (0..).zip(levels).filter(|(_, diff)| *diff != 0).collect();
        Some(Report { degrees: degrees.into_iter().collect(), mass: vec![((), mass)], levels, ..report })
    }
}

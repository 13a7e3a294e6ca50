//! Turns the nodes that an epoch changed into changes of collections.
//!
//! Most nodes have no reading, and are too many to hand on one by one. They are counted here, and
//! only the highest of them go further.

use std::cmp::Reverse;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Category, Settings, VideoId};

use super::nodes::{NONE, Node, Nodes};
use super::ranks::Arithmetic;
use crate::Diff;
use crate::contenders::Contenders;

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

impl Standing {
    fn of(node: &Node, arithmetic: Arithmetic) -> Self {
        let Node { video, in_degree, out_degree, inflow, .. } = *node;
        Self { rank: Reverse(arithmetic.stored_rank(inflow)), video, in_degree, out_degree }
    }
}

/// Its in-degree, out-degree or total degree, unless that is zero.
fn linked(node: &Node, direction: usize) -> Option<Linked> {
    let degree = [node.in_degree, node.out_degree, node.in_degree + node.out_degree][direction];
    (degree > 0).then_some((Reverse(degree), node.video))
}

pub struct Report {
    pub degrees: Vec<((u32, u32), Diff)>,
    pub mass: Vec<((), Diff)>,
    pub levels: Vec<(u32, Diff)>,
    pub read: Vec<((Standing, Category), Diff)>,
    pub contenders: Vec<(Standing, Diff)>,
    pub best_linked: [Vec<(Linked, Diff)>; 3],
}

pub struct Reporter {
    arithmetic: Arithmetic,
    categories: Vec<Category>,
    category_indexes: HashMap<Category, u32>,
    contenders: Contenders<Standing>,
    best_linked: [Contenders<Linked>; 3],
}

impl Reporter {
    pub fn new(settings: &Settings) -> Self {
        Self {
            arithmetic: Arithmetic::new(settings.pagerank_damping),
            categories: Vec::new(),
            category_indexes: HashMap::default(),
            contenders: Contenders::new(LEADERS),
            best_linked: std::array::from_fn(|_| Contenders::new(settings.top)),
        }
    }

    pub fn category_index(&mut self, category: Category) -> u32 {
        *self.category_indexes.entry(category).or_insert_with_key(|category| {
            self.categories.push(category.clone());
            self.categories.len() as u32 - 1
        })
    }

    pub fn report(&mut self, nodes: &mut Nodes) -> Report {
        let arithmetic = self.arithmetic;
        let mut degrees: HashMap<(u32, u32), Diff> = HashMap::default();
        let (mut mass, mut levels, mut read) = (0, [0; 64], Vec::new());
        nodes.drain_changes(|was, is| {
            let shown = |node: Option<&Node>| node.map(|node| (Standing::of(node, arithmetic), node.category));
            if shown(was) == shown(is) {
                return;
            }
            let same_degrees =
                was.zip(is).is_some_and(|(a, b)| (a.in_degree, a.out_degree) == (b.in_degree, b.out_degree));
            for (node, diff) in [was.zip(Some(-1)), is.zip(Some(1))].into_iter().flatten() {
                let standing = Standing::of(node, arithmetic);
                mass += standing.rank.0 as Diff * diff;
                levels[standing.rank.0.ilog2() as usize] += diff;
                match node.category {
                    NONE => self.contenders.update(&standing, diff),
                    index => read.push(((standing, self.categories[index as usize].clone()), diff)),
                }
                if !same_degrees {
                    *degrees.entry((node.in_degree, node.out_degree)).or_default() += diff;
                    for (direction, best) in self.best_linked.iter_mut().enumerate() {
                        linked(node, direction).inspect(|entry| best.update(entry, diff));
                    }
                }
            }
        });
        let all = || nodes.all().iter().filter(|node| node.is_linked());
        let unread = || all().filter(|node| node.category == NONE).map(|node| (Standing::of(node, arithmetic), 1));
        Report {
            degrees: degrees.into_iter().collect(),
            mass: vec![((), mass)],
            levels: (0..).zip(levels).filter(|(_, diff)| *diff != 0).collect(),
            read,
            contenders: self.contenders.take_changes(unread),
            best_linked: std::array::from_fn(|direction| {
                self.best_linked[direction]
                    .take_changes(|| all().filter_map(|node| linked(node, direction)).zip(std::iter::repeat(1)))
            }),
        }
    }
}

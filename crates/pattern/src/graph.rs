//! The part of the graph that has been read so far. Users are nodes too, linked to their uploads.

use compact_str::CompactString;
use foldhash::HashMap;
use tubeflow_events::VideoId;

use crate::condition::Value;

const NO_ROW: u32 = u32::MAX;

#[derive(Default)]
pub struct Graph {
    nodes: Vec<Node>,
    videos: HashMap<VideoId, u32>,
    users: HashMap<Box<str>, u32>,
    user_names: Vec<CompactString>,
    edges: Vec<(u32, u32)>,
    /// The values of each row, one row after the other.
    values: Vec<Option<Value>>,
    width: usize,
    pub rows: u32,
}

#[derive(Clone, Copy)]
enum Node {
    /// With the number of its row.
    Video(VideoId, u32),
    User(u32),
}

impl Graph {
    pub fn add_row(
        &mut self,
        video: VideoId,
        targets: impl Iterator<Item = VideoId>,
        user: Option<&str>,
        values: Vec<Option<Value>>,
    ) {
        let node = self.video(video);
        self.nodes[node as usize] = Node::Video(video, self.rows);
        self.rows += 1;
        self.width = values.len();
        self.values.extend(values);
        let mut targets: Vec<_> = targets.map(|target| self.video(target)).collect();
        targets.sort_unstable();
        targets.dedup();
        self.edges.extend(targets.into_iter().map(|target| (node, target)));
        if let Some(name) = user {
            let user = *self.users.entry(name.into()).or_insert_with(|| {
                self.nodes.push(Node::User(self.user_names.len() as u32));
                self.user_names.push(name.into());
                self.nodes.len() as u32 - 1
            });
            self.edges.push((user, node));
        }
    }

    fn video(&mut self, video: VideoId) -> u32 {
        *self.videos.entry(video).or_insert_with(|| {
            self.nodes.push(Node::Video(video, NO_ROW));
            self.nodes.len() as u32 - 1
        })
    }

    pub fn nodes(&self) -> std::ops::Range<u32> {
        0..self.nodes.len() as u32
    }

    pub fn name(&self, node: u32) -> CompactString {
        match &self.nodes[node as usize] {
            Node::Video(video, _) => video.to_text(),
            Node::User(user) => self.user_names[*user as usize].clone(),
        }
    }

    pub fn is_user(&self, node: u32) -> bool {
        matches!(self.nodes[node as usize], Node::User(_))
    }

    pub fn row(&self, node: u32) -> Option<u32> {
        match self.nodes[node as usize] {
            Node::Video(_, row) if row != NO_ROW => Some(row),
            _ => None,
        }
    }

    pub fn value(&self, node: u32, column: usize) -> Option<&Value> {
        self.values[self.row(node)? as usize * self.width + column].as_ref()
    }

    /// Each node's targets, and each node's sources.
    pub fn neighbours(&mut self) -> [Neighbours; 2] {
        self.edges.sort_unstable();
        let nodes = self.nodes.len();
        [
            Neighbours::new(nodes, self.edges.iter().copied()),
            Neighbours::new(nodes, self.edges.iter().map(|&(from, to)| (to, from))),
        ]
    }
}

pub struct Neighbours {
    ends: Vec<u32>,
    nodes: Vec<u32>,
}

impl Neighbours {
    /// A counting sort, which keeps each node's neighbours in the order of `edges`.
    fn new(count: usize, edges: impl ExactSizeIterator<Item = (u32, u32)> + Clone) -> Self {
        let (mut ends, mut nodes) = (vec![0; count + 2], vec![0; edges.len()]);
        edges.clone().for_each(|(from, _)| ends[from as usize + 2] += 1);
        (1..ends.len()).for_each(|index| ends[index] += ends[index - 1]);
        for (from, to) in edges {
            nodes[ends[from as usize + 1] as usize] = to;
            ends[from as usize + 1] += 1;
        }
        Self { ends, nodes }
    }

    /// Sorted.
    pub fn of(&self, node: u32) -> &[u32] {
        &self.nodes[self.ends[node as usize] as usize..self.ends[node as usize + 1] as usize]
    }
}

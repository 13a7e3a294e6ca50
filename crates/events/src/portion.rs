/// The part of the Kafka partitions and of the stored facts that one process of a cluster reads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Portion {
    /// The process's number, from 0.
    pub index: usize,
    /// The number of processes.
    pub of: usize,
}

impl Portion {
    /// For a process that works alone.
    pub const WHOLE: Self = Self { index: 0, of: 1 };
}

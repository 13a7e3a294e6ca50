//! Joins the small batches of a backlog, such as one for each saved reply. Each costs the database several statements.

use tubeflow_events::internal::{Batch, Fact};

#[derive(Default)]
pub struct Gathering {
    batch: Option<Batch>,
    bytes: usize,
}

impl Gathering {
    pub fn add(&mut self, next: Batch) {
        self.bytes += next.facts.iter().map(Fact::text_bytes).sum::<usize>();
        self.bytes += next.rejects.iter().map(|reject| reject.record.len()).sum::<usize>();
        match &mut self.batch {
            Some(batch) => batch.append(next),
            None => self.batch = Some(next),
        }
    }

    pub fn is_full(&self) -> bool {
        let items = self.batch.as_ref().map_or(0, |batch| batch.items() + batch.sources.len());
        items >= Batch::FULL || self.bytes >= Batch::FULL_BYTES
    }

    pub fn take(&mut self) -> Option<Batch> {
        std::mem::take(self).batch
    }
}

//! Joins the small parcels of a backlog, such as one for each saved reply. Each costs the database several statements.

use tubeflow_events::{Batch, Observation, Parcel};

#[derive(Default)]
pub struct Gathering {
    parcel: Option<Parcel>,
    bytes: usize,
}

impl Gathering {
    pub fn add(&mut self, next: Parcel) {
        self.bytes += next.batch.observations.iter().map(Observation::text_bytes).sum::<usize>();
        self.bytes += next.batch.rejects.iter().map(|reject| reject.record.len()).sum::<usize>();
        match &mut self.parcel {
            Some(parcel) => parcel.append(next),
            None => self.parcel = Some(next),
        }
    }

    pub fn is_full(&self) -> bool {
        let items = self.parcel.as_ref().map_or(0, |parcel| parcel.items() + parcel.batch.sources.len());
        items >= Batch::FULL || self.bytes >= Parcel::FULL_BYTES
    }

    pub fn take(&mut self) -> Option<Parcel> {
        std::mem::take(self).parcel
    }
}

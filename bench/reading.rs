//! Reads crawls for the benchmarks that run without a database.

use std::sync::Mutex;

use tubeflow_events::Stop;
use tubeflow_events::internal::{Batch, Fact};
use tubeflow_producer::Event;
use tubeflow_producer::internal::Outlet;
use tubeflow_producer::replay::Options;

#[derive(Default)]
struct Gathered(Mutex<Vec<Fact>>);

impl Outlet for Gathered {
    fn deliver(&self, batch: Batch) {
        self.0.lock().unwrap().extend(batch.facts);
    }

    fn report(&self, event: Event) {
        if let Event::Failure(error) = event {
            panic!("{error}");
        }
    }
}

pub fn facts_in(path: String) -> Vec<Fact> {
    let gathered = Gathered::default();
    Options::default().replay_into(&[path.into()], None, &gathered, &Stop::default());
    gathered.0.into_inner().unwrap()
}

//! Reads crawls for the benchmarks that run without a database.

use std::sync::Mutex;

use tubeflow_events::{Batch, Fact, Stop};
use tubeflow_producer::replay::{self, Hints};
use tubeflow_producer::{Event, Outlet};

#[derive(Default)]
struct Gathered(Mutex<Vec<Fact>>);

impl Outlet for Gathered {
    fn deliver(&self, batch: Batch) {
        self.0.lock().unwrap().extend(batch.observations.into_iter().map(|observation| observation.fact));
    }

    fn report(&self, event: Event) {
        if let Event::Failure(error) = event {
            panic!("{error}");
        }
    }
}

pub fn facts_in(path: String) -> Vec<Fact> {
    let gathered = Gathered::default();
    replay::run(&[path.into()], &Hints::default(), None, &gathered, &Stop::default());
    gathered.0.into_inner().unwrap()
}

//! Runs two dataflows on the same records, checks that they agree, and prints a row of the table.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Instant;

use differential_dataflow::input::Input;
use differential_dataflow::{Data, Hashable};
use peak_alloc::PeakAlloc;
use serde::Serialize;
use timely::dataflow::ProbeHandle;
use tubeflow_events::internal::Batch;
use tubeflow_events::packed;

use crate::{Collection, Diff};

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

const CHANGES: usize = 101;

pub type Dataflow<D> = for<'scope> fn(Collection<'scope, D>, Digest) -> ProbeHandle<u64>;

/// The sum of the hashes of the records in a dataflow's output.
#[derive(Clone, Default)]
pub struct Digest(Rc<Cell<u64>>);

impl Digest {
    pub fn add(&self, record: &impl Serialize, diff: Diff) {
        let mut bytes = Vec::with_capacity(256);
        packed::write(&mut bytes, record);
        self.0.update(|sum| sum.wrapping_add(bytes.hashed().wrapping_mul(diff as u64)));
    }

    pub fn of<'scope, D: Clone + Serialize + 'static>(
        self,
        output: impl Into<Collection<'scope, D>>,
    ) -> ProbeHandle<u64> {
        output.into().typed().inspect(move |(record, _, diff)| self.add(record, *diff)).probe().0
    }
}

struct Figures {
    load_seconds: f64,
    peak_mb: f64,
    change_ms: f64,
    digest: u64,
}

pub fn compare<D: Data + Send + Sync>(work: &str, records: &[D], ours: Dataflow<D>, plain: Dataflow<D>) {
    let [ours, plain] = [ours, plain].map(|dataflow| run(records.to_vec(), dataflow));
    assert!(ours.digest == plain.digest && ours.digest != 0, "the answers differ: {work}");
    let [figures, plain_figures] =
        [&ours, &plain].map(|it| format!("{:.2} s, {:.0} MB, {:.3} ms", it.load_seconds, it.peak_mb, it.change_ms));
    println!(
        "| {work} | {figures}, against {plain_figures} | {:.1} times as fast on load, {:.1} on one change; {:.1} times less memory |",
        plain.load_seconds / ours.load_seconds,
        plain.change_ms / ours.change_ms,
        plain.peak_mb / ours.peak_mb
    );
}

/// Loads the records, and then takes some of them out again, one in each epoch.
fn run<D: Data + Send + Sync>(records: Vec<D>, dataflow: Dataflow<D>) -> Figures {
    timely::execute_directly(move |worker| {
        let digest = Digest::default();
        let (mut input, probe) = worker.dataflow(|scope| {
            let (input, records) = scope.new_collection();
            (input, dataflow(records.into(), digest.clone()))
        });
        let mut epoch = |records: &[D], diff: Diff| {
            let started = Instant::now();
            for records in records.chunks(Batch::FULL) {
                records.iter().for_each(|record| input.update(record.clone(), diff));
                input.flush();
                worker.step();
            }
            input.advance_to(input.time() + 1);
            input.flush();
            worker.step_while(|| probe.less_than(input.time()));
            started.elapsed().as_secs_f64()
        };
        let before = ALLOCATOR.current_usage();
        ALLOCATOR.reset_peak_usage();
        let load_seconds = epoch(&records, 1);
        let peak_mb = (ALLOCATOR.peak_usage() - before) as f64 / 1e6;
        let changed = records.chunks(records.len() / CHANGES);
        let mut changes: Vec<_> = changed.map(|records| epoch(&records[..1], -1)).collect();
        changes.sort_by(f64::total_cmp);
        Figures { load_seconds, peak_mb, change_ms: changes[changes.len() / 2] * 1000.0, digest: digest.0.get() }
    })
}

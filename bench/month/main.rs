//! Runs a pipeline on a poller's first day, and another on the days after its first month, while as much expires as comes.
//!
//! The earlier rounds are loaded as a backlog. The timed ones come every second, and the clock of expiry runs as fast.

#[path = "../../src/allocator.rs"]
mod allocator;
mod rounds;

use std::ops::Range;
use std::time::{Duration, Instant, SystemTime};

use tokio::sync::mpsc;
use tubeflow_events::internal::Batch;
use tubeflow_events::{Portion, Result, Settings, Stop, Time};
use tubeflow_lease::{Lease, Location};
use tubeflow_monitoring::METRICS;
use tubeflow_pipeline::{Pipeline, open_session};
use tubeflow_stream_processor::Engine;

use rounds::{READINGS_A_ROUND, ROUNDS_A_DAY, Rounds, VIDEOS};

const KEPT_ROUNDS: i64 = 30 * ROUNDS_A_DAY;
/// At the end of the first day, and of the last before expiry begins.
const TIMED_ROUNDS: i64 = 32;
const DAYS_OF_EXPIRY: i64 = 8;
const SECONDS_A_ROUND: i64 = 1;
/// A reading's expiry is fixed when it is sent, so the time that a backlog may take must be known before.
const LEAST_ROUNDS_A_SECOND: i64 = 9;

struct Poller<'a> {
    rounds: &'a Rounds,
    batches: mpsc::Sender<Batch>,
    lease: &'a Lease,
    /// When round 0 would have come, if all rounds had come at the pace of the timed ones.
    origin: Time,
}

impl Poller<'_> {
    fn due(&self, round: i64) -> Time {
        self.origin.plus(round * SECONDS_A_ROUND)
    }

    fn batch(&self, round: i64) -> Batch {
        self.rounds.batch(round, self.due(round + KEPT_ROUNDS))
    }

    async fn send(&self, batch: Batch) {
        METRICS.lag.add(batch.records() as i64);
        self.batches.send(batch).await.expect("the pipeline runs");
    }

    async fn load(&self, rounds: i64) {
        for round in 0..rounds {
            let mut batch = self.batch(round);
            batch.backlog = round + 1 < rounds;
            self.send(batch).await;
        }
        until_committed().await;
        assert!(Time::now() < self.due(rounds), "this machine needs a smaller LEAST_ROUNDS_A_SECOND");
    }

    /// The median time from a round's arrival to its commit. That also deletes the round that expires in the same second.
    async fn milliseconds_a_round(&self, rounds: Range<i64>) -> u128 {
        let mut times = Vec::new();
        for round in rounds {
            let (batch, due) = (self.batch(round), Duration::from_secs(self.due(round).0 as u64));
            tokio::time::sleep(due.saturating_sub(SystemTime::UNIX_EPOCH.elapsed().unwrap())).await;
            let started = Instant::now();
            self.send(batch).await;
            until_committed().await;
            times.push(started.elapsed().as_millis());
        }
        times.sort_unstable();
        times[times.len() / 2]
    }

    fn number(&self, statement: &str) -> i64 {
        let output = self.lease.psql().args(["--no-align", "--tuples-only", "--command", statement]).output().unwrap();
        String::from_utf8_lossy(&output.stdout).trim().parse().unwrap()
    }

    fn database_mb(&self) -> i64 {
        self.number("select pg_database_size(current_database())") / 1_000_000
    }

    fn require_readings(&self, rounds: i64) {
        assert_eq!(self.number("select readings from analytics.overview"), rounds * READINGS_A_ROUND);
    }
}

async fn until_committed() {
    while METRICS.lag.get() > 0 {
        tokio::time::sleep(Duration::from_millis(2)).await;
    }
}

/// Gives `work` a poller whose first rounds are committed, in a new database.
async fn after<T>(rounds: &Rounds, loaded: i64, work: impl AsyncFnOnce(&Poller) -> T) -> Result<T> {
    let folder = tempfile::tempdir().unwrap();
    let lease = Lease::create(Location::Private { data_dir: folder.path().join("data"), is_default: false })?;
    let engine = Engine::start(Settings::DEFAULT, std::thread::available_parallelism().unwrap().get())?;
    let pipeline = Pipeline::restart(open_session(&lease, &Stop::default()).await?, engine, Portion::WHOLE).await?;
    let (batches, received) = mpsc::channel(2);
    let origin = Time::now().plus(10 + loaded / LEAST_ROUNDS_A_SECOND - loaded * SECONDS_A_ROUND);
    let polling = async {
        let poller = Poller { rounds, batches, lease: &lease, origin };
        poller.load(loaded).await;
        Ok(work(&poller).await)
    };
    Ok(tokio::try_join!(polling, pipeline.run_on(received))?.0)
}

/// The most memory in use since the last call.
fn take_peak_gb() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    std::fs::write("/proc/self/clear_refs", "5").unwrap();
    let kilobytes = status.split("VmHWM:").nth(1).and_then(|rest| rest.split_whitespace().next()).unwrap();
    kilobytes.parse::<f64>().unwrap() * 1024.0 / 1e9
}

#[tokio::main(worker_threads = 1)]
async fn main() -> Result<()> {
    allocator::return_freed_memory_soon();
    let rounds = Rounds::from(Time::now().plus(-40 * Time::DAY));
    let first_day = after(&rounds, ROUNDS_A_DAY - TIMED_ROUNDS, async |poller| {
        let milliseconds = poller.milliseconds_a_round(ROUNDS_A_DAY - TIMED_ROUNDS..ROUNDS_A_DAY).await;
        poller.require_readings(ROUNDS_A_DAY);
        milliseconds
    });
    let first_day = first_day.await?;
    println!("| A round of {READINGS_A_ROUND} readings of {VIDEOS} videos, on the first day | {first_day} ms | |");
    let month = after(&rounds, KEPT_ROUNDS - TIMED_ROUNDS, async |poller| {
        println!("| Loading the month | {:.2} GB of memory | |", take_peak_gb());
        let report = |work: &str, milliseconds: u128| {
            let (size, ratio) = (poller.database_mb(), milliseconds as f64 / first_day as f64);
            let figures = format!("{milliseconds} ms, {size} MB in the database, {:.2} GB of memory", take_peak_gb());
            println!("| {work} | {figures} | {ratio:.2} times the first day |");
        };
        report("On day 30", poller.milliseconds_a_round(KEPT_ROUNDS - TIMED_ROUNDS..KEPT_ROUNDS).await);
        for day in 30..30 + DAYS_OF_EXPIRY {
            let milliseconds = poller.milliseconds_a_round(day * ROUNDS_A_DAY..(day + 1) * ROUNDS_A_DAY).await;
            report(&format!("On day {}, with the expiry of a round", day + 1), milliseconds);
        }
        poller.require_readings(KEPT_ROUNDS);
    });
    month.await
}

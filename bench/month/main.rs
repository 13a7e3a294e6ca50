//! Runs a pipeline on a poller's first day, and another on the days after its first month, while as much expires as comes.
//!
//! The earlier rounds are loaded as a backlog. The timed ones come every second, and the clock of expiry runs as fast.
//!
//! With `--long` it shows whether memory stays level while all readings are replaced, on a twentieth of the videos.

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

use rounds::{ROUNDS_A_DAY, Rounds, VIDEOS};

const KEPT_ROUNDS: i64 = 30 * ROUNDS_A_DAY;
/// At the end of the first day, and of the last before expiry begins.
const TIMED_ROUNDS: i64 = 32;
const DAYS_OF_EXPIRY: i64 = 8;
const LONG_DAYS: i64 = 90;
const LONG_ROUNDS_A_SECOND: i64 = 24;
/// A reading's expiry is fixed when it is sent, so the time that a backlog may take must be known before.
const LEAST_ROUNDS_A_SECOND: i64 = 9;

struct Poller<'a> {
    rounds: &'a Rounds,
    batches: mpsc::Sender<Batch>,
    lease: &'a Lease,
    /// When round 0 would have come, if all rounds had come at the pace of the timed ones.
    origin: Time,
    rounds_a_second: i64,
}

impl Poller<'_> {
    fn due(&self, round: i64) -> Time {
        self.origin.plus(round / self.rounds_a_second)
    }

    async fn until_due(&self, round: i64) {
        let due = Duration::from_secs(self.due(round).0 as u64);
        tokio::time::sleep(due.saturating_sub(SystemTime::UNIX_EPOCH.elapsed().unwrap())).await;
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

    /// The median times from a round's arrival to its commit, and to that of the expiry that is due in the same second.
    async fn milliseconds_a_round(&self, rounds: Range<i64>) -> [u128; 2] {
        let mut times = [Vec::new(), Vec::new()];
        for round in rounds {
            let batch = self.batch(round);
            self.until_due(round).await;
            let started = Instant::now();
            self.send(batch).await;
            until_committed().await;
            times[0].push(started.elapsed().as_millis());
            until_expired((round + 1 - KEPT_ROUNDS).max(0) * self.rounds.readings_in_each()).await;
            times[1].push(started.elapsed().as_millis());
        }
        times.map(|mut times| {
            times.sort_unstable();
            times[times.len() / 2]
        })
    }

    fn number(&self, statement: &str) -> i64 {
        let output = self.lease.psql().args(["--no-align", "--tuples-only", "--command", statement]).output().unwrap();
        String::from_utf8_lossy(&output.stdout).trim().parse().unwrap()
    }

    fn database_mb(&self) -> i64 {
        self.number("select pg_database_size(current_database())") / 1_000_000
    }

    fn readings(&self) -> i64 {
        self.number("select readings from analytics.overview")
    }
}

async fn until_committed() {
    while METRICS.lag.get() > 0 {
        tokio::time::sleep(Duration::from_millis(2)).await;
    }
}

/// Expired readings are counted as soon as they are deleted, which is before their commit.
async fn until_expired(readings: i64) {
    let pause = || tokio::time::sleep(Duration::from_millis(2));
    if METRICS.expired.get() as i64 >= readings {
        return;
    }
    while (METRICS.expired.get() as i64) < readings {
        pause().await;
    }
    let epoch = METRICS.epoch.get();
    while METRICS.epoch.get() == epoch {
        pause().await;
    }
}

/// Gives `work` a poller whose first rounds are committed, in a new database.
async fn after<T>(
    rounds: &Rounds,
    loaded: i64,
    rounds_a_second: i64,
    work: impl AsyncFnOnce(&Poller) -> T,
) -> Result<T> {
    let folder = tempfile::tempdir().unwrap();
    let lease = Lease::create(Location::Private { data_dir: folder.path().join("data"), is_default: false })?;
    let engine = Engine::start(Settings::DEFAULT, std::thread::available_parallelism().unwrap().get())?;
    let pipeline = Pipeline::restart(open_session(&lease, &Stop::default()).await?, engine, Portion::WHOLE).await?;
    let (batches, received) = mpsc::channel(2);
    let origin = Time::now().plus(10 + loaded / LEAST_ROUNDS_A_SECOND - loaded / rounds_a_second);
    let polling = async {
        let poller = Poller { rounds, batches, lease: &lease, origin, rounds_a_second };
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
    if std::env::args().any(|argument| argument == "--long") { long_run().await } else { full_month().await }
}

async fn long_run() -> Result<()> {
    let rounds = Rounds::of(VIDEOS / 20, Time::now().plus(-LONG_DAYS * Time::DAY));
    let run = after(&rounds, 0, LONG_ROUNDS_A_SECOND, async |poller| {
        for day in (0..LONG_DAYS).step_by(10) {
            for round in day * ROUNDS_A_DAY..(day + 10) * ROUNDS_A_DAY {
                poller.until_due(round).await;
                poller.send(poller.batch(round)).await;
            }
            until_committed().await;
            println!(
                "| A twentieth of the videos, until day {} | {:.0} MB of memory | |",
                day + 10,
                take_peak_gb() * 1e3
            );
        }
        // Expiry goes by the clock, so a pipeline that has fallen behind holds less than a month.
        let days = poller.readings() / rounds.readings_in_each() / ROUNDS_A_DAY;
        assert!((29..=30).contains(&days), "it holds {days} days; this machine needs a smaller LONG_ROUNDS_A_SECOND");
    });
    run.await
}

async fn full_month() -> Result<()> {
    let rounds = Rounds::of(VIDEOS, Time::now().plus(-40 * Time::DAY));
    let first_day = after(&rounds, ROUNDS_A_DAY - TIMED_ROUNDS, 1, async |poller| {
        let [milliseconds, _] = poller.milliseconds_a_round(ROUNDS_A_DAY - TIMED_ROUNDS..ROUNDS_A_DAY).await;
        assert_eq!(poller.readings(), ROUNDS_A_DAY * rounds.readings_in_each());
        milliseconds
    });
    let first_day = first_day.await?;
    println!(
        "| A round of {} readings of {VIDEOS} videos, on the first day | {first_day} ms | |",
        rounds.readings_in_each()
    );
    let month = after(&rounds, KEPT_ROUNDS - TIMED_ROUNDS, 1, async |poller| {
        println!("| Loading the month | {:.2} GB of memory | |", take_peak_gb());
        let report = |work: &str, [milliseconds, with_expiry]: [u128; 2]| {
            let (size, ratio) = (poller.database_mb(), milliseconds as f64 / first_day as f64);
            let figures = format!(
                "{milliseconds} ms, {with_expiry} ms with the expiry, {size} MB in the database, {:.2} GB of memory",
                take_peak_gb()
            );
            println!("| {work} | {figures} | {ratio:.2} times the first day |");
        };
        report("On day 30", poller.milliseconds_a_round(KEPT_ROUNDS - TIMED_ROUNDS..KEPT_ROUNDS).await);
        for day in 30..30 + DAYS_OF_EXPIRY {
            let milliseconds = poller.milliseconds_a_round(day * ROUNDS_A_DAY..(day + 1) * ROUNDS_A_DAY).await;
            report(&format!("On day {}", day + 1), milliseconds);
        }
        assert_eq!(poller.readings(), KEPT_ROUNDS * rounds.readings_in_each());
    });
    month.await
}

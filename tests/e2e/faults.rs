//! Seeded faults at random moments, while data flows. Each run must end in an undisturbed run's results.
//!
//! `TUBEFLOW_FAULTS` sets the number of faults in each run, that of `changing_files` included, and `TUBEFLOW_SEED` the seed.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::harness::kafka::{Broker, Topics};
use crate::harness::postgres::Postgres;
use crate::harness::proxy::Proxy;
use crate::harness::{Running, User, assert_same, crawl_line, free_port, get, http, wait_until};

#[derive(Clone, Copy, Debug)]
enum Fault {
    KillProducer,
    KillProcessor,
    KillProcessorWhileItRestarts,
    TerminateProcessor,
    CutConnection,
    LoseCommitAnswer,
    RefuseConnections,
    FillDisk,
    CrashPostgres,
    HangPostgres,
    CrashBroker,
    HangBroker,
}

use Fault::*;

const QUICK: [Fault; 9] = [
    KillProducer,
    KillProcessor,
    KillProcessorWhileItRestarts,
    TerminateProcessor,
    CutConnection,
    LoseCommitAnswer,
    RefuseConnections,
    FillDisk,
    CrashPostgres,
];
const SLOW: [Fault; 3] = [HangPostgres, CrashBroker, HangBroker];
/// Postgres itself raises the error of a full disk, on the last statement before a commit.
const FULL_DISK: &str = "create or replace function public.fail() returns trigger language plpgsql \
    as $$ begin raise disk_full using message = 'No space left on device'; end $$; \
    create trigger full_disk before update on facts.commits execute function public.fail()";

pub fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// Writes one day's crawl of the same few hundred videos, with a bad line, and returns its folder.
fn write_day(user: &User, day: usize, random: &mut ChaCha8Rng) -> String {
    let line = |random: &mut ChaCha8Rng| {
        let related: String =
            (0..random.random_range(0..12)).map(|_| format!("\tvideo{:06}", random.random_range(0..900))).collect();
        let (video, views) = (random.random_range(0..600), day * 1000 + random.random_range(0..1000));
        format!("video{video:06}\tuser{}\t700\tMusic\t200\t{views}\t4.5\t10\t3{related}\n", video % 40)
    };
    let folder = format!("days/08{:02}{:02}", day / 28 + 1, day % 28 + 1);
    user.write(&format!("{folder}/0.txt"), (0..200).map(|_| line(random)).collect::<String>() + "bad\n");
    folder
}

pub fn pause(random: &mut ChaCha8Rng, longest_ms: u64) {
    std::thread::sleep(Duration::from_millis(random.random_range(0..longest_ms)));
}

fn assert_undisturbed(user: &User) {
    let undisturbed = User::new();
    undisturbed.replay(&[user.path("days").to_str().unwrap()]);
    assert_same(&user.results(), &undisturbed.results(), "after the faults");
    let logs = "select * from totals, (select sum(records) from sources) s, (select count(*) from rejects) r";
    assert_eq!(user.sql(logs), undisturbed.sql(logs));
    user.run(&["verify"]).succeeded();
}

struct Stack {
    processor: Option<Running>,
    user: User,
    topics: Topics,
    /// The database through the proxy, and the address of the processor's metrics.
    proxied_url: String,
    metrics: String,
    proxy: Arc<Proxy>,
    postgres: Postgres,
    broker: Broker,
}

impl Stack {
    fn restart_processor(&mut self) -> &mut Running {
        let flags = ["process", "--database-url", &self.proxied_url, "--metrics-listen", &self.metrics];
        self.processor.insert(self.user.start(&self.topics.with(&flags)))
    }

    fn signal_processor(&mut self, signal: Signal) -> Option<i32> {
        self.processor.take().unwrap().signal(signal).code
    }

    /// It must say that it waits, and why, in `/healthz`, its metrics and its log.
    fn await_waiting(&self, service: &str, reason: &str) {
        wait_until(&format!("/healthz says {reason}"), || {
            let response = http().get(format!("http://{}/healthz", self.metrics)).send().unwrap();
            response.status() == 503 && response.text().unwrap().contains(reason)
        });
        assert!(
            get(&format!("http://{}/metrics", self.metrics))
                .contains(&format!("tubeflow_waiting{{service=\"{service}\"}} 1"))
        );
        wait_until("the log says so", || self.processor.as_ref().unwrap().log().contains("warning: waiting for"));
    }

    /// For the faults that must be in place before the data comes.
    fn prepare(&self, fault: Fault) {
        match fault {
            LoseCommitAnswer => self.proxy.loses_commit.store(true, SeqCst),
            FillDisk => drop(self.user.sql(FULL_DISK)),
            _ => {}
        }
    }

    fn suffer(&mut self, fault: Fault, random: &mut ChaCha8Rng) {
        match fault {
            KillProducer => {}
            KillProcessor | KillProcessorWhileItRestarts | TerminateProcessor => {
                let is_gentle = matches!(fault, TerminateProcessor);
                assert_eq!(
                    self.signal_processor(if is_gentle { Signal::SIGTERM } else { Signal::SIGKILL }),
                    is_gentle.then_some(0)
                );
                if matches!(fault, KillProcessorWhileItRestarts) {
                    self.restart_processor();
                    pause(random, 900);
                    self.signal_processor(Signal::SIGKILL);
                }
                self.restart_processor().await_log("reading from");
            }
            CutConnection => self.proxy.cut(),
            LoseCommitAnswer => wait_until("a commit's answer is lost", || !self.proxy.loses_commit.load(SeqCst)),
            RefuseConnections => {
                self.proxy.refuses.store(true, SeqCst);
                self.proxy.cut();
                self.await_waiting("database", "the database");
                self.proxy.refuses.store(false, SeqCst);
            }
            FillDisk => {
                self.await_waiting("database", "No space left");
                wait_until("there is room again", || {
                    self.user.try_sql("drop trigger full_disk on facts.commits").code == Some(0)
                });
            }
            CrashPostgres => {
                self.postgres.service.crash_and_restart();
                self.postgres.await_ready();
            }
            HangPostgres => {
                let recoveries = || self.processor.as_ref().unwrap().log().matches("database is back").count();
                let before = recoveries();
                self.proxy.silence();
                wait_until("it notices the silence and recovers", || recoveries() > before);
            }
            CrashBroker => {
                self.broker.service.crash_and_restart();
                self.broker.await_ready();
            }
            HangBroker => {
                self.broker.service.signal(Signal::SIGSTOP);
                self.await_waiting("kafka", "Kafka at");
                self.broker.service.signal(Signal::SIGCONT);
            }
        }
    }
}

#[test]
fn through_kafka_no_fault_changes_the_results() {
    let mut random = ChaCha8Rng::seed_from_u64(setting("TUBEFLOW_SEED", 1) as u64);
    let mut faults: Vec<_> =
        [&SLOW[..], &QUICK, &QUICK, &QUICK].concat().into_iter().cycle().take(setting("TUBEFLOW_FAULTS", 12)).collect();
    faults.shuffle(&mut random);
    let (postgres, broker) = (Postgres::start(), Broker::start());
    let (url, (proxy, port)) = (postgres.new_database(), Proxy::to(postgres.port));
    let mut stack = Stack {
        processor: None,
        proxied_url: url.replace(&format!(":{}/", postgres.port), &format!(":{port}/")),
        user: User { database_url: Some(url), ..User::with_private_database() },
        topics: broker.new_topics(),
        metrics: format!("127.0.0.1:{}", free_port()),
        proxy,
        postgres,
        broker,
    };
    crate::rules::add(&stack.user, "days", &["select distinct observed_at from readings"]);
    stack.restart_processor().await_log("reading from");
    let days = faults.len();
    for (day, fault) in faults.into_iter().enumerate() {
        println!("fault {day}: {fault:?}");
        let folder = write_day(&stack.user, day, &mut random);
        stack.prepare(fault);
        let producer = stack.user.start(&stack.topics.with(&["replay", &folder]));
        pause(&mut random, if matches!(fault, KillProducer) { 150 } else { 700 });
        stack.suffer(fault, &mut random);
        let outcome = if matches!(fault, KillProducer) { producer.signal(Signal::SIGKILL) } else { producer.finish() };
        // A producer that could not reach Kafka at its start has said so and ended.
        if outcome.code != Some(0) {
            assert!(matches!(fault, KillProducer | CrashBroker | HangBroker), "{outcome:?}");
            stack.user.replay(&stack.topics.with(&[&folder]));
        }
        wait_until("the day is committed", || {
            let processor = stack.processor.as_mut().unwrap();
            assert!(processor.is_running(), "{}", processor.log());
            stack.user.try_sql("select sum(records) from sources").stdout.trim() == (201 * (day + 1)).to_string()
        });
    }
    assert_eq!(stack.signal_processor(Signal::SIGINT), Some(0));
    stack.user.run(&stack.topics.with(&["process", "--once"])).succeeded();
    assert_undisturbed(&stack.user);
    let told = "select count(*), count(distinct summary) from alerts where kind = 'rule'";
    assert_eq!(stack.user.sql(told), format!("{days}|{days}"), "a rule tells of each day once");
}

#[test]
fn with_a_private_database_no_kill_changes_the_results() {
    let mut random = ChaCha8Rng::seed_from_u64(setting("TUBEFLOW_SEED", 1) as u64);
    let user = User::with_private_database();
    let kill_postgres = || {
        let pid_file =
            std::fs::read_to_string(user.path("data/postgres/server/data/postmaster.pid")).unwrap_or_default();
        pid_file.lines().next().and_then(|pid| kill(Pid::from_raw(pid.parse().ok()?), Signal::SIGKILL).ok())
    };
    for day in 0..setting("TUBEFLOW_FAULTS", 6) {
        write_day(&user, day, &mut random);
        let mut replay = user.start(&["replay", "days", "-"]);
        pause(&mut random, 1500);
        if day % 3 == 1 {
            // It starts its database again by itself.
            user.await_sql(
                "select count(*) from pg_locks where locktype = 'advisory' and (select epoch > 0 from status)",
                "1",
            );
            pause(&mut random, 300);
            assert!(replay.is_running() && kill_postgres().is_some(), "{}", replay.log());
            let outcome = replay.finish();
            assert!(outcome.code == Some(0) || outcome.stderr.contains("cannot prepare"), "{outcome:?}");
            continue;
        }
        replay.signal(Signal::SIGKILL);
        if day % 3 == 2 {
            kill_postgres();
        }
    }
    user.replay(&["days"]);
    assert!(!user.path("data/postgres/server/data/postmaster.pid").exists());
    assert_undisturbed(&user);
}

#[test]
fn a_writer_that_lost_its_lock_to_another_cannot_commit() {
    let user = User::new();
    let (proxy, proxied) = Proxy::before_shared(user.database_url.as_ref().unwrap());
    let mut first = user.start(&["replay", "-", "--date", "2007-02-22", "--database-url", &proxied]);
    first.send(crawl_line('a', 1, ""));
    user.await_sql("table totals", "1|1|0");
    proxy.refuses.store(true, SeqCst);
    proxy.cut();
    first.send(crawl_line('b', 1, ""));
    first.await_log("waiting for");
    user.replay(&[user.write("0222/0.txt", crawl_line('c', 1, ""))]);
    proxy.refuses.store(false, SeqCst);
    first.finish().failed(&["lost its lock"]);
    assert_eq!(user.sql("select string_agg(left(video_id, 1), '' order by video_id) from videos"), "ac");
    user.run(&["verify"]).succeeded();
}

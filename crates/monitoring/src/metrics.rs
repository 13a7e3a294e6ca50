//! Every metric that tubeflow exports.

use std::sync::{LazyLock, Mutex};
use std::time::{Instant, SystemTime};

use prometheus::core::Collector;
use prometheus::{
    Gauge, GaugeVec, Histogram, HistogramOpts, IntCounter, IntCounterVec, IntGauge, IntGaugeVec, Opts, Registry,
    TextEncoder,
};
use tubeflow_events::internal::{ALERT_LABELS, TrendSignal};
use tubeflow_events::printable;

pub static METRICS: LazyLock<Metrics> = LazyLock::new(Metrics::new);

pub struct Metrics {
    registry: Registry,
    pub records: IntCounter,
    pub rejects: IntCounter,
    pub lag: IntGauge,
    #[doc(hidden)]
    pub epoch: IntGauge,
    commit_seconds: Histogram,
    last_commit: Gauge,
    pub rows_written: IntCounter,
    pub expired: IntCounter,
    pub quota_spent: IntGaugeVec,
    pub quota_limit: IntGaugeVec,
    pub quota_reset: IntGauge,
    pub api_calls: IntCounterVec,
    pub waiting: IntGaugeVec,
    #[doc(hidden)]
    pub posts: IntCounterVec,
    #[doc(hidden)]
    pub undelivered: IntGauge,
    looks: IntCounterVec,
    look_seconds: GaugeVec,
    trend_signals: GaugeVec,
    alerts: IntGaugeVec,
    rules: IntGaugeVec,
    /// Held while those three are replaced, so that no scrape sees them half gone.
    replacing: Mutex<()>,
}

impl Metrics {
    fn new() -> Self {
        fn add<M: Collector + Clone + 'static>(registry: &Registry, metric: prometheus::Result<M>) -> M {
            let metric = metric.expect("the metric's name is valid");
            registry.register(Box::new(metric.clone())).expect("the metric's name is new");
            metric
        }
        let registry = Registry::new_custom(Some("tubeflow".to_owned()), None).expect("the prefix is valid");
        let counter = |name, help| add(&registry, IntCounter::new(name, help));
        let gauge = |name, help| add(&registry, IntGauge::new(name, help));
        let by_bucket = |name, help| add(&registry, IntGaugeVec::new(Opts::new(name, help), &["bucket"]));
        let commit_seconds =
            HistogramOpts::new("commit_seconds", "Time from the end of an epoch's input to its commit")
                .buckets(vec![0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 5.0, 30.0, 120.0]);
        let trend_ratio = Opts::new("trend_ratio", "The size of a recent new leader, breakout or surge");
        let alert_labels = [&ALERT_LABELS[..], &["rule"]].concat();
        Self {
            records: counter("records_total", "Records read, rejected ones included"),
            rejects: counter("rejects_total", "Records rejected"),
            lag: gauge("lag_records", "Records not yet committed: those read, and those still in Kafka"),
            epoch: gauge("epoch", "Commits since the start"),
            commit_seconds: add(&registry, Histogram::with_opts(commit_seconds)),
            last_commit: add(
                &registry,
                Gauge::new("last_commit_timestamp_seconds", "When the last epoch was committed"),
            ),
            rows_written: counter("result_rows_total", "Rows of results inserted, updated or deleted"),
            expired: counter("expired_total", "Observations that have expired"),
            quota_spent: by_bucket("quota_spent", "API quota spent since midnight Pacific time"),
            quota_limit: by_bucket("quota_limit", "API quota for a day"),
            quota_reset: gauge("quota_reset_timestamp_seconds", "When the API quota is next reset"),
            api_calls: add(
                &registry,
                IntCounterVec::new(Opts::new("api_calls_total", "Calls to the API"), &["outcome"]),
            ),
            waiting: add(
                &registry,
                IntGaugeVec::new(Opts::new("waiting", "Whether a service is being waited for"), &["service"]),
            ),
            trend_signals: add(
                &registry,
                GaugeVec::new(trend_ratio, &["kind", "region", "category", "video_id", "title"]),
            ),
            alerts: add(&registry, IntGaugeVec::new(Opts::new("alert", "An alert of the last hour"), &alert_labels)),
            rules: add(&registry, IntGaugeVec::new(Opts::new("rule", "A rule, with its state"), &["rule", "state"])),
            looks: add(
                &registry,
                IntCounterVec::new(Opts::new("rule_looks_total", "Runs of a rule's query"), &["rule"]),
            ),
            look_seconds: add(
                &registry,
                GaugeVec::new(Opts::new("rule_look_seconds", "The time of a rule's last look"), &["rule"]),
            ),
            posts: add(
                &registry,
                IntCounterVec::new(Opts::new("notify_posts_total", "Posts to --notify"), &["outcome"]),
            ),
            undelivered: gauge("notify_undelivered", "Alerts that --notify has not taken yet"),
            replacing: Mutex::default(),
            registry,
        }
    }

    /// The rejects are among the records, all of which lag until they are committed.
    pub fn note_read(&self, records: u64, rejects: usize) {
        self.records.inc_by(records);
        self.rejects.inc_by(rejects as u64);
        self.lag.add(records as i64);
    }

    /// `started` is when the epoch's input ended.
    pub fn note_commit(&self, started: Instant) {
        self.epoch.inc();
        self.commit_seconds.observe(started.elapsed().as_secs_f64());
        self.last_commit.set(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64());
    }

    /// Each alert is the values of its labels.
    pub fn set_signals(&self, signals: Vec<TrendSignal>, alerts: Vec<Vec<String>>) {
        let _whole = self.replacing.lock();
        self.trend_signals.reset();
        for TrendSignal { kind, labels: [region, category, video, title], ratio } in signals {
            let labels = [kind, region, category, video, printable(&title).into_owned()];
            self.trend_signals.with_label_values(&labels).set(ratio);
        }
        self.alerts.reset();
        for mut labels in alerts {
            // The kind and the subject. To Prometheus, an empty label is none.
            labels.push(if labels[1] == "rule" { labels[2].clone() } else { String::new() });
            self.alerts.with_label_values(&Vec::from_iter(labels.iter().map(|label| printable(label)))).set(1);
        }
    }

    /// Each rule is its name and its state.
    #[doc(hidden)]
    pub fn set_rules<'a>(&self, rules: impl Iterator<Item = [&'a str; 2]>) {
        let _whole = self.replacing.lock();
        self.rules.reset();
        rules.for_each(|labels| self.rules.with_label_values(&labels).set(1));
    }

    #[doc(hidden)]
    pub fn note_look(&self, rule: &str, started: Instant) {
        self.looks.with_label_values(&[rule]).inc();
        self.look_seconds.with_label_values(&[rule]).set(started.elapsed().as_secs_f64());
    }

    pub fn render(&self) -> String {
        let _whole = self.replacing.lock();
        TextEncoder::new().encode_to_string(&self.registry.gather()).unwrap_or_default()
    }
}

//! The flags that several commands share.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use clap::builder::FalseyValueParser;
use jiff::{Span, SpanRelativeTo, Unit};
use tubeflow_computed::{Computed, Renewer};
use tubeflow_database::Database;
use tubeflow_events::{Error, Result};
use tubeflow_lease::{Lease, Location, READER};
use tubeflow_output::{Format, Output};
use tubeflow_transport::Cluster;

#[derive(Args, Clone)]
#[command(next_help_heading = "Storage")]
pub struct Storage {
    /// Holds the private database and the poller's state [default: ~/.local/share/tubeflow]
    #[arg(long, global = true, env = "TUBEFLOW_DATA_DIR", value_name = "DIR")]
    data_dir: Option<PathBuf>,
    /// A Postgres server to use instead of the private one
    #[arg(long, global = true, env = "TUBEFLOW_DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: Option<String>,
}

impl Storage {
    pub fn data_dir(&self) -> Result<PathBuf> {
        let shared = || std::env::var_os("XDG_DATA_HOME").map(PathBuf::from).filter(|dir| dir.is_absolute());
        let default = || Some(shared().or_else(|| Some(std::env::home_dir()?.join(".local/share")))?.join("tubeflow"));
        self.data_dir
            .clone()
            .or_else(default)
            .ok_or_else(|| Error::new("cannot find a home folder").hint("pass --data-dir"))
    }

    pub fn location(&self) -> Result<Location> {
        match self.database_url.as_ref().filter(|url| !url.is_empty()) {
            Some(url) => Ok(Location::Url(url.clone())),
            None => Ok(Location::Private { data_dir: self.data_dir()?, is_default: self.data_dir.is_none() }),
        }
    }

    /// The demo has a private database of its own, whatever the user's data is in.
    pub fn of_demo(&self) -> Result<Self> {
        Ok(Self { data_dir: Some(self.data_dir()?.join("demo")), database_url: None })
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Kafka")]
pub struct Kafka {
    /// Kafka's bootstrap servers, as HOST:PORT,...
    #[arg(long, env = "TUBEFLOW_BROKERS", value_name = "HOSTS")]
    brokers: Option<String>,
    /// Goes before the name of each topic
    #[arg(long, env = "TUBEFLOW_TOPIC_PREFIX", value_name = "TEXT", default_value = "", hide_default_value = true)]
    topic_prefix: String,
    /// A setting of librdkafka, such as security.protocol=ssl. Repeat it, or put each on a line of its own
    #[arg(
        long,
        env = "TUBEFLOW_KAFKA_OPTION",
        hide_env_values = true,
        value_name = "KEY=VALUE",
        value_delimiter = '\n'
    )]
    kafka_option: Vec<String>,
}

impl Kafka {
    pub fn cluster(&self) -> Result<Option<Cluster>> {
        let Some(brokers) = self.brokers.clone().filter(|brokers| !brokers.is_empty()) else { return Ok(None) };
        // Not checked by clap, whose message would repeat a password.
        let options = self.kafka_option.iter().filter(|option| !option.trim().is_empty()).map(|option| {
            let (key, value) = option.split_once('=')?;
            Some((key.trim().to_owned(), value.to_owned()))
        });
        let options = options
            .collect::<Option<_>>()
            .ok_or_else(|| Error::new("a --kafka-option has no =").hint("write KEY=VALUE").in_usage())?;
        Ok(Some(Cluster { brokers, topic_prefix: self.topic_prefix.clone(), options }))
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Monitoring")]
pub struct Monitoring {
    /// Serve /metrics and /healthz here, such as 127.0.0.1:9464
    #[arg(long, env = "TUBEFLOW_METRICS_LISTEN", value_name = "ADDRESS", value_parser = address)]
    metrics_listen: Option<SocketAddr>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Monitoring")]
pub struct ReaderPort {
    /// Let Grafana read the private database here, such as 127.0.0.1:5433. Its password is TUBEFLOW_READER_PASSWORD
    #[arg(long, env = "TUBEFLOW_POSTGRES_LISTEN", value_name = "ADDRESS", value_parser = address)]
    postgres_listen: Option<SocketAddr>,
}

impl ReaderPort {
    pub fn is_given(&self) -> bool {
        self.postgres_listen.is_some()
    }

    pub async fn open(&self, lease: &Lease) -> Result<()> {
        let Some(address) = self.postgres_listen else { return Ok(()) };
        let address = lease.open_to_reader(address, &reader_password()?).await?;
        tracing::info!("the reader may connect to postgres://{READER}@{address}/postgres");
        if !address.ip().is_loopback() {
            tracing::warn!("connections to {address} are not encrypted, so keep it on a trusted network");
        }
        Ok(())
    }
}

pub fn reader_password() -> Result<String> {
    let password = std::env::var("TUBEFLOW_READER_PASSWORD").ok().filter(|password| !password.is_empty());
    password.ok_or_else(|| Error::new("the reader role needs a password").hint("put one in TUBEFLOW_READER_PASSWORD"))
}

impl Monitoring {
    pub fn is_given(&self) -> bool {
        self.metrics_listen.is_some()
    }

    pub async fn serve(&self) -> Result<()> {
        match self.metrics_listen {
            Some(address) => tubeflow_monitoring::serve_metrics(address).await,
            None => Ok(()),
        }
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Page")]
pub struct Listen {
    /// Where the page is served, with /metrics and /healthz. It has no login
    #[arg(long, env = "TUBEFLOW_LISTEN", value_name = "ADDRESS", default_value = "127.0.0.1:8080", value_parser = address)]
    listen: SocketAddr,
    /// A host name under which the page may be opened, beside localhost and addresses
    #[arg(long, env = "TUBEFLOW_ALLOW_HOST", value_name = "NAME", value_delimiter = ',')]
    allow_host: Vec<String>,
    /// Show YouTube's thumbnails, which the browser then fetches from i.ytimg.com
    #[arg(long, env = "TUBEFLOW_THUMBNAILS", value_parser = FalseyValueParser::new())]
    thumbnails: bool,
}

impl Listen {
    /// It also keeps the communities current, which only the page needs unasked.
    pub async fn serve(&self, database: &Database) -> Result<()> {
        tubeflow_page::serve(database, self.listen, self.allow_host.clone(), self.thumbnails).await?;
        Renewer::follow_commits(database, &[Computed::Communities]);
        Ok(())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// [default: by the name of --output, else table]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file instead of stdout
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// At most this many rows [default: all, but one page for a table on a terminal]
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    /// In CSV, put no ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    raw: bool,
}

impl From<OutputFlags> for Output {
    fn from(OutputFlags { format, output, limit, raw }: OutputFlags) -> Self {
        Self { format, path: output, limit, raw }
    }
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let spelled = || text.parse::<Span>().ok()?.total((Unit::Second, SpanRelativeTo::days_are_24_hours())).ok();
    let seconds = text.parse().ok().or_else(spelled).filter(|seconds| *seconds > 0.0 && *seconds < 1e9);
    seconds.map(Duration::from_secs_f64).ok_or("write a time as 30s, 15m, 2h or 1d")
}

pub fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let found = std::net::ToSocketAddrs::to_socket_addrs(text).ok().and_then(|found| found.min());
    found.ok_or("write an address as HOST:PORT, such as 127.0.0.1:8080")
}

pub fn days(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|days| *days > 0.0 && *days <= 36_500.0).ok_or("give a number above 0, up to 36500")
}

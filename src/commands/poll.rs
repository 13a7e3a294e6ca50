use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args, ValueEnum, value_parser};
use tubeflow_events::{Error, Explain, Region, Result, Stop, Time, VideoId};
use tubeflow_pipeline::Intake;
use tubeflow_producer::poll::{
    CHART_CATEGORIES, Limits, Options, Poller, SearchOptions, Targets, WallClock, WatchFile, channel_target,
    video_target,
};
use tubeflow_queries::ranges::{self, Range};

use crate::destination::{Destination, Input};
use crate::flags::{self, Storage};

/// Follow charts, searches, channels and videos on the YouTube Data API
///
/// The key is read from YOUTUBE_API_KEY. Found videos are read again, the young and the fast ones more often, as
/// far as the day's quota allows.
#[derive(Args)]
#[command(group(ArgGroup::new("targets").required(true).multiple(true)))]
pub struct Poll {
    /// The charts of these regions, such as US,GB
    #[arg(long, group = "targets", value_name = "REGIONS", value_delimiter = ',')]
    chart: Vec<Region>,
    /// A keyword search
    #[arg(long, group = "targets", value_name = "TEXT")]
    search: Vec<String>,
    /// A channel's uploads, by its address, its id or its @handle
    #[arg(long, group = "targets", value_name = "ID", value_delimiter = ',', value_parser = channel_target)]
    channel: Vec<String>,
    /// A video, by its address or its id
    #[arg(long, group = "targets", value_name = "ID", value_delimiter = ',', allow_hyphen_values = true, value_parser = video_target)]
    video: Vec<VideoId>,
    /// A file with a target on each line, which is read again when it changes
    #[arg(long = "targets", group = "targets", value_name = "FILE")]
    watch_file: Option<PathBuf>,
    /// Print what this would cost, and exit. It needs no key
    #[arg(long)]
    plan: bool,
    /// The categories whose charts are read beside the overall one: all, none, or ids such as 10,20
    #[arg(long, value_name = "IDS", default_value = "all", value_parser = categories)]
    chart_categories: std::vec::Vec<u32>,
    /// The order of search results
    #[arg(long)]
    order: Option<Order>,
    /// Prefer search results in this language, such as ar
    #[arg(long, value_name = "CODE")]
    language: Option<String>,
    /// Search only videos published in this range, such as 2024-01-01..2024-06-30
    #[arg(long, value_name = "A..B", value_parser = ranges::time_range)]
    published: Option<Range<Time>>,
    /// The region to search in, under which searches, channels and videos are also filed
    #[arg(long)]
    region: Option<Region>,
    /// The most pages of 50 to read of each search and channel
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = value_parser!(u32).range(1..=400))]
    pages: u32,
    /// Also read the videos that found videos link to in their descriptions
    #[arg(long)]
    follow_links: bool,
    /// Do one round, and exit
    #[arg(long)]
    once: bool,
    /// The time between rounds, if the quota allows it
    #[arg(long, value_name = "TIME", default_value = "15m", value_parser = flags::duration)]
    every: Duration,
    /// Polled data expires after this many days
    #[arg(long, env = "TUBEFLOW_KEEP_DAYS", value_name = "DAYS", default_value_t = 30.0, value_parser = flags::days)]
    keep_days: f64,
    /// Keep the numbers for this many days, with their ids, publication times and formats. It needs YouTube's consent
    #[arg(long, env = "TUBEFLOW_KEEP_COUNTS_DAYS", value_name = "DAYS", value_parser = flags::days)]
    keep_counts_days: Option<f64>,
    /// The key's units for a day
    #[arg(long, env = "TUBEFLOW_DAILY_QUOTA", value_name = "N", default_value_t = 10_000, value_parser = value_parser!(u32).range(1..))]
    daily_quota: u32,
    /// The key's search calls for a day
    #[arg(long, env = "TUBEFLOW_SEARCH_QUOTA", value_name = "N", default_value_t = 100, value_parser = value_parser!(u32).range(1..))]
    search_quota: u32,
    /// The key's calls of videos:batchGetStats for a day. With 0, counts are read again with units
    #[arg(long, env = "TUBEFLOW_STATS_QUOTA", value_name = "N", default_value_t = Options::default().stats_quota)]
    stats_quota: u32,
    /// How long to wait for a reply
    #[arg(long, value_name = "TIME", default_value = "20s", value_parser = flags::duration)]
    timeout: Duration,
    /// The API's address, up to /videos
    #[arg(
        long,
        env = "TUBEFLOW_API_URL",
        value_name = "URL",
        default_value = "https://youtube.googleapis.com/youtube/v3"
    )]
    api_url: String,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, ValueEnum)]
enum Order {
    Relevance,
    Date,
    Views,
}

impl Poll {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let key = std::env::var("YOUTUBE_API_KEY").unwrap_or_default().trim().to_owned();
        if key.is_empty() && !self.plan {
            return Err(Error::new("there is no API key").hint(
                "make a key for the YouTube Data API v3 in Google's Cloud console, and put it in YOUTUBE_API_KEY",
            ));
        }
        if self.keep_counts_days.is_some_and(|days| days < self.keep_days) {
            let error = Error::new("--keep-counts-days is less than --keep-days");
            return Err(error.hint("numbers are kept at least as long as texts; lower --keep-days").in_usage());
        }
        let seconds = |days: f64| (days * Time::DAY as f64).ceil() as i64;
        let mut options = Options::default();
        (options.keep_counts_seconds, options.stats_quota) =
            (self.keep_counts_days.map_or(0, seconds), self.stats_quota);
        let [published_after, published_before] = self.published.unwrap_or_default();
        let targets = Targets {
            charts: distinct(self.chart),
            chart_categories: self.chart_categories,
            searches: distinct(self.search),
            search: SearchOptions {
                order: self.order.map(|order| ["relevance", "date", "viewCount"][order as usize]),
                language: self.language,
                published_after,
                published_before,
            },
            channels: distinct(self.channel),
            videos: distinct(self.video),
            follow_links: self.follow_links,
            region: self.region,
            pages: self.pages,
        };
        let poller = Poller {
            api_url: self.api_url,
            key,
            targets,
            every: self.every.as_secs_f64().ceil() as i64,
            once: self.once,
            keep_seconds: seconds(self.keep_days),
            limits: Limits { units: self.daily_quota, searches: self.search_quota },
            timeout: self.timeout,
            state_dir: storage.data_dir()?.join("poll"),
        };
        let file = self.watch_file.as_deref().map(WatchFile::open).transpose()?;
        // This also finds a fault in the file before a database is started.
        let plan = poller.plan(options, file.as_ref(), &WallClock)?;
        if self.plan {
            return writeln!(std::io::stdout(), "{}", plan.join("\n")).explain(|| Error::new("cannot write to stdout"));
        }
        self.destination
            .feed(
                storage,
                if self.once { Input::Stream } else { Input::Exclusive },
                move |intake: &Intake, stop: &Stop| poller.run_into(options, file, &WallClock, intake, stop),
            )
            .await
            .map(drop)
    }
}

fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items.dedup();
    items
}

fn categories(text: &str) -> Result<Vec<u32>, &'static str> {
    match text {
        "all" => Ok(CHART_CATEGORIES.to_vec()),
        "none" => Ok(Vec::new()),
        ids => ids
            .split(',')
            .map(|id| id.trim().parse().ok().filter(|&id| id > 0).ok_or("give all, none or ids such as 10,20"))
            .collect(),
    }
}

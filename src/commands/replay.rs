use clap::Args;
use tubeflow_events::{Error, Result, Stop};
use tubeflow_pipeline::Intake;
use tubeflow_producer::replay::Speed;

use crate::destination::{Destination, Input};
use crate::flags::Storage;
use crate::reading_flags::Reading;

/// Load files about videos: tables, saved API replies, yt-dlp's metadata, feeds, networks and crawls
///
/// The format is recognised from the content: CSV, JSON, xlsx, SQLite, Parquet, Atom, GDF or lines of ids. Folders, zip,
/// tar, gzip, zstd, xz and bzip2 are opened, and `-` is standard input, committed as it arrives. Loading a file again adds
/// nothing. `inspect` shows beforehand how a file will be read, and `forget` takes it out again.
#[derive(Args)]
pub struct Replay {
    #[command(flatten)]
    reading: Reading,
    /// Merge the inputs by event time and play them at this pace, such as 1d/s
    #[arg(long)]
    speed: Option<Speed>,
    /// Stay up, and load each file that arrives in the folders once it is whole
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Replay {
    pub fn is_long_running(&self) -> bool {
        self.destination.serve || self.watch || self.speed.is_some() || !self.reading.ends_by_itself()
    }

    pub async fn run(self, storage: &Storage) -> Result<()> {
        let input = if self.is_long_running() { Input::Stream } else { Input::Files };
        let Self { reading, speed, watch, destination } = self;
        if let Some(path) = reading.paths.iter().find(|path| watch && !path.is_dir()) {
            return Err(Error::new(format!("cannot watch {}", path.display()))
                .hint("give a folder that exists")
                .in_usage());
        }
        let (ends_by_itself, is_strict) = (reading.ends_by_itself(), reading.strict);
        let produce = move |intake: &Intake, stop: &Stop| {
            if watch {
                tracing::info!("watching for files until Ctrl-C");
                reading.options().watch_into(&reading.paths, speed, intake, stop);
                return Ok(());
            }
            reading.options().replay_into(&reading.paths, speed, intake, stop);
            if ends_by_itself && stop.is_requested() {
                return Err(Error::new("stopped before the end of the input").hint("run it again to load the rest"));
            }
            Ok(())
        };
        let tally = destination.feed(storage, input, produce).await?;
        if is_strict { tally.require_clean() } else { Ok(()) }
    }
}

use std::path::PathBuf;

use clap::{Args, value_parser};
use tubeflow_events::{Error, Region, Result, Stop, Time};
use tubeflow_pipeline::Intake;
use tubeflow_producer::replay::{self, Encoding, Hints, Speed};
use tubeflow_producer::{DateOrder, parse_date};

use crate::destination::Destination;
use crate::flags::Storage;

/// Load crawls, trending tables, saved API replies and JSON dumps
///
/// The format is recognised from the content. Folders, zip and gzip are opened, and `-` is standard
/// input, committed as it arrives. Loading a file again adds nothing.
#[derive(Args)]
pub struct Replay {
    /// Files, folders, archives, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Merge the inputs by event time and play them at this pace, such as 1d/s
    #[arg(long)]
    speed: Option<Speed>,
    /// When records without a date were observed, such as 2024-06-03
    #[arg(long, value_parser = parse_date)]
    date: Option<Time>,
    /// The year of dates that have none
    #[arg(long, value_parser = value_parser!(i16).range(2005..2100))]
    year: Option<i16>,
    /// How to read 03/06/24 where the file does not settle it: dmy, mdy, ymd or ydm
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// The region of records without one, such as US
    #[arg(long)]
    region: Option<Region>,
    /// The code page of text that is not Unicode, if the detected one is wrong
    #[arg(long, value_parser = replay::encoding_named)]
    encoding: Option<&'static Encoding>,
    /// Whether . or , marks decimals, where the file does not settle it
    #[arg(long, value_name = "MARK", value_parser = [".", ","])]
    decimal_mark: Option<String>,
    #[command(flatten)]
    destination: Destination,
}

impl Replay {
    pub fn is_long_running(&self) -> bool {
        self.destination.serve || self.speed.is_some() || !self.ends_by_itself()
    }

    /// False if any input is a pipe, which may stay open for ever.
    fn ends_by_itself(&self) -> bool {
        self.paths.iter().all(|path| path != "-" && (path.is_file() || path.is_dir() || !path.exists()))
    }

    pub async fn run(self, storage: &Storage) -> Result<()> {
        let ends_by_itself = self.ends_by_itself();
        let Self { paths, speed, date, year, date_order, region, encoding, decimal_mark, destination } = self;
        let decimal_mark = decimal_mark.and_then(|mark| mark.chars().next());
        let hints = Hints { date, year, date_order, region, encoding, decimal_mark };
        let produce = move |intake: &Intake, stop: &Stop| {
            replay::run(&paths, &hints, speed, intake, stop);
            if ends_by_itself && stop.is_requested() {
                return Err(Error::new("stopped before the end of the input").hint("run it again to load the rest"));
            }
            Ok(())
        };
        destination.feed(storage, produce).await.map(drop)
    }
}

//! The flags that say how to read files.

use std::path::PathBuf;

use clap::builder::BoolishValueParser;
use clap::{Args, value_parser};
use tubeflow_events::{Region, Time};
use tubeflow_producer::replay::{self, Encoding, Hints, Options};
use tubeflow_producer::{ColumnChoice, DateOrder, parse_date};

#[derive(Args)]
pub struct Reading {
    /// Files, folders, archives, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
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
    /// Read a column as a field, as in views=plays, or leave it unused with ignore=NAME. Repeat it for each
    #[arg(long, value_name = "FIELD=NAME")]
    column: Vec<ColumnChoice>,
    /// For a table without ids: the columns that tell its videos apart, such as channel,title
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    id_from: Vec<String>,
    /// Whether the videos were on YouTube's own chart [default: weighed from the file's columns, name and values]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    on_chart: Option<bool>,
    /// End with status 1 if there is any warning or reject
    #[arg(long)]
    pub strict: bool,
}

impl Reading {
    pub fn options(&self) -> Options {
        let Self { date, year, date_order, region, encoding, on_chart, strict, .. } = *self;
        let decimal_mark = self.decimal_mark.as_ref().and_then(|mark| mark.chars().next());
        let mut options = Options::default();
        options.hints = Hints { date, year, date_order, region, encoding, decimal_mark };
        (options.columns, options.on_chart, options.checks_stored) = (self.column.clone(), on_chart, strict);
        options.columns.extend(self.id_from.iter().map(|column| ColumnChoice::id_from(column)));
        options
    }

    /// False if any input is a pipe, which may stay open for ever.
    pub fn ends_by_itself(&self) -> bool {
        self.paths.iter().all(|path| path != "-" && (path.is_file() || path.is_dir() || !path.exists()))
    }
}

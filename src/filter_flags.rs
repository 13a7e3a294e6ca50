//! The filters that `query` and `trend` have in common.

use clap::Args;
use tubeflow_events::internal::parse_date;
use tubeflow_events::{Day, Error, Region, Result};
use tubeflow_reader::Days;

#[derive(Args)]
pub struct DayFlags {
    /// Only this UTC day, such as 2025-06-03
    #[arg(long, value_name = "DATE", value_parser = day, conflicts_with_all = ["from", "to"])]
    day: Option<Day>,
    /// Only from this day on
    #[arg(long, value_name = "DATE", value_parser = day)]
    from: Option<Day>,
    /// Only up to this day, and with it
    #[arg(long, value_name = "DATE", value_parser = day)]
    to: Option<Day>,
}

impl DayFlags {
    pub fn days(&self) -> Result<Days> {
        match [self.from.or(self.day), self.to.or(self.day)] {
            [Some(from), Some(to)] if from > to => {
                Err(Error::new("--to is before --from").hint("swap them").in_usage())
            }
            days => Ok(days),
        }
    }
}

pub fn day(text: &str) -> Result<Day, &'static str> {
    parse_date(text).ok().filter(|_| !text.contains(':')).map(|time| time.day()).ok_or("write a day as 2025-06-03")
}

/// A region's code, or `All`.
pub fn region_or_all(text: &str) -> Result<String, String> {
    if text.eq_ignore_ascii_case("all") { Ok("All".into()) } else { Ok(text.parse::<Region>()?.to_string()) }
}

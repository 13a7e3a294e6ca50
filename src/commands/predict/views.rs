use clap::Args;
use tubeflow_computed::view_forecasts_table;
use tubeflow_events::internal::parse_date;
use tubeflow_events::{Result, Time};
use tubeflow_output::Output;
use tubeflow_predict::views::{self, Forecast, WEEK_HOURS};
use tubeflow_queries::predictions;
use tubeflow_reader::{Column, Kind, Reader};
use tubeflow_sink::internal::Basis;

use super::{in_background, report};
use crate::flags::{self, OutputFlags};

/// The age at which past videos are judged, unless `--at` gives another.
const USUAL_HOURS: f64 = 48.0;

/// Give each young video's views at 7 days, with a range that holds four in five
#[derive(Args)]
pub struct Views {
    /// Use only the readings up to this age [default: 48h with the next two flags, and else all so far]
    #[arg(long, value_name = "AGE", value_parser = hours)]
    at: Option<f64>,
    /// Learn only from what was known by the end of this day, and predict every video that was published later
    #[arg(long, value_name = "DATE", value_parser = parse_date)]
    train_until: Option<Time>,
    /// Report how well it does on the later videos, beside two rules of thumb [default: the last quarter of them]
    #[arg(long)]
    evaluate: bool,
    #[command(flatten)]
    output: OutputFlags,
}

impl Views {
    pub async fn run(self, mut reader: Reader, basis: Basis) -> Result<()> {
        let history = predictions::early_readings(&mut reader, None).await?;
        in_background(move || {
            let (output, until) = (Output::from(self.output), self.train_until.map(Time::day));
            let hours = self.at.unwrap_or(USUAL_HOURS);
            if self.evaluate {
                return report(&output, views::evaluate(&history, hours, until)?);
            }
            let forecasts = match until {
                Some(until) => history.forecast_later(hours, until)?,
                None => history.forecast_young(self.at)?,
            };
            if forecasts.is_empty() {
                let which = if until.is_some() { "after --train-until" } else { "in the last 7 days of the data" };
                tracing::warn!("no video that was published {which} has an early reading");
            }
            if self.at.is_none() && until.is_none() {
                let tables = [view_forecasts_table(&forecasts)];
                if let Err(error) = tokio::runtime::Handle::current().block_on(basis.store(&tables)) {
                    tracing::warn!("the view view_forecasts is not renewed: {}", error.message());
                }
            }
            print(&output, forecasts)
        })
        .await
    }
}

/// The most viewed first.
fn print(output: &Output, mut forecasts: Vec<Forecast>) -> Result<()> {
    forecasts.sort_by(|a, b| b.views.total_cmp(&a.views));
    let columns =
        [("video_id", Kind::VideoId), ("views", Kind::Integer), ("low", Kind::Integer), ("high", Kind::Integer)];
    let mut sheet = output.open(columns.map(Column::from).into())?;
    for Forecast { curve, views, low, high, .. } in forecasts {
        let [views, low, high] = [views, low, high].map(|views| (views as i64).to_string());
        if !sheet.row(&[curve.video.to_text().as_str(), &views, &low, &high].map(Some)) {
            break;
        }
    }
    sheet.finish()
}

fn hours(text: &str) -> Result<f64, &'static str> {
    let hours = flags::duration(text).ok().map(|age| age.as_secs_f64() / Time::HOUR as f64);
    hours.filter(|&hours| hours < WEEK_HOURS).ok_or("give an age below 7 days, such as 24h or 3d")
}

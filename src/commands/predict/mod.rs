mod views;

use std::io::BufRead;

use clap::{Args, Subcommand, value_parser};
use tubeflow_computed::forecast_table;
use tubeflow_events::internal::parse_date;
use tubeflow_events::{Error, Explain, Result, Time};
use tubeflow_output::Output;
use tubeflow_predict::{Figure, category, trending};
use tubeflow_queries::predictions;
use tubeflow_reader::{Column, Kind, Reader};
use tubeflow_sink::internal::Basis;

use super::in_background;
use crate::flags::{OutputFlags, Storage};
use crate::study_flags::Part;
use crate::{signals, upgrade};

/// Predict a title's category, tomorrow's trending lists, or a video's views at 7 days
#[derive(Args)]
pub struct Predict {
    #[command(subcommand)]
    subject: Subject,
    #[command(flatten)]
    part: Part,
}

#[derive(Subcommand)]
enum Subject {
    Category(Category),
    Trending(Trending),
    Views(views::Views),
}

/// Learn from the stored titles, and give the category of each line of stdin
#[derive(Args)]
pub struct Category {
    /// Report how well it does on videos that it has not learned from
    #[arg(long)]
    evaluate: bool,
    /// Test on the videos whose id's byte sum leaves this when divided by 5
    #[arg(long, default_value_t = 0, value_parser = value_parser!(u32).range(0..5))]
    fold: u32,
    #[command(flatten)]
    output: OutputFlags,
}

/// Give each video's chance to be in its category's top 10 tomorrow
#[derive(Args)]
pub struct Trending {
    /// Learn only from what was known by the end of this day, and predict from each later one
    #[arg(long, value_name = "DATE", value_parser = parse_date)]
    train_until: Option<Time>,
    /// Report how well it does on the later days [default: the last quarter of them]
    #[arg(long)]
    evaluate: bool,
    #[command(flatten)]
    output: OutputFlags,
}

impl Predict {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        signals::cancellable(async {
            let lease = upgrade::lease_for_reading(storage, &self.part).await?;
            let reader = Reader::connect(&lease.database).await?;
            let basis = Basis::now(&lease.database).await?;
            match self.subject {
                Subject::Category(category) => category.run(reader).await,
                Subject::Trending(trending) => trending.run(reader, basis).await,
                Subject::Views(views) => views.run(reader, basis).await,
            }
        })
        .await
    }
}

impl Category {
    async fn run(self, mut reader: Reader) -> Result<()> {
        let videos = predictions::titled_videos(&mut reader).await?;
        in_background(move || {
            let output = Output::from(self.output);
            if self.evaluate {
                return report(&output, category::evaluate(videos, self.fold)?);
            }
            let model = category::Model::train(videos)?;
            let columns = [("title", Kind::Text), ("category", Kind::Text), ("probability", Kind::Decimal)];
            let mut sheet = output.open(columns.map(Column::from).into())?;
            for line in std::io::stdin().lock().split(b'\n') {
                let line = line.explain(|| Error::new("cannot read the titles from stdin"))?;
                let title = String::from_utf8_lossy(&line);
                let title = title.trim_start_matches('\u{feff}').trim_end_matches('\r');
                let (category, probability) = model.predict(title);
                if !sheet.row(&[Some(title), Some(category), Some(&format!("{probability:.4}"))]) {
                    break;
                }
            }
            sheet.finish()
        })
        .await
    }
}

impl Trending {
    async fn run(self, mut reader: Reader, basis: Basis) -> Result<()> {
        let (rows, until) = (predictions::video_days(&mut reader, None).await?, self.train_until.map(Time::day));
        in_background(move || {
            let output = Output::from(self.output);
            if self.evaluate {
                return report(&output, trending::evaluate(&rows, until)?);
            }
            let forecast = trending::forecast(&rows, until)?;
            if until.is_none()
                && let Err(error) =
                    tokio::runtime::Handle::current().block_on(basis.store(&[forecast_table(&forecast)]))
            {
                tracing::warn!("the view forecast is not renewed: {}", error.message());
            }
            let columns = [
                ("day", Kind::Date),
                ("region", Kind::Text),
                ("category", Kind::Text),
                ("video_id", Kind::VideoId),
                ("probability", Kind::Decimal),
            ];
            let mut sheet = output.open(columns.map(Column::from).into())?;
            for (row, probability) in forecast {
                let (day, probability) = (row.day.start().to_string(), format!("{probability:.6}"));
                if !sheet.row(
                    &[&day[..10], row.region.as_str(), row.category.as_str(), &row.video.to_text(), &probability]
                        .map(Some),
                ) {
                    break;
                }
            }
            sheet.finish()
        })
        .await
    }
}

fn report(output: &Output, figures: Vec<Figure>) -> Result<()> {
    let mut sheet = output
        .open([("measure", Kind::Text), ("subject", Kind::Text), ("value", Kind::Decimal)].map(Column::from).into())?;
    sheet.show_all();
    for Figure { measure, subject, value } in figures {
        let value = value.is_finite().then(|| ((value * 1e4).round() / 1e4).to_string());
        sheet.row(&[Some(measure), Some(&subject), value.as_deref()]);
    }
    sheet.finish()
}

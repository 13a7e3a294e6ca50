use clap::Args;
use tubeflow_events::{Result, printable};
use tubeflow_output::Output;
use tubeflow_producer::video_id;
use tubeflow_reader::{Column, Days, Follower, Kind, Reader};

use crate::filter_flags::{DayFlags, region_or_all};
use crate::flags::{OutputFlags, Storage};
use crate::study_flags::Part;
use crate::{signals, upgrade};

/// Print a view, such as topics, alerts, trending or top_videos
#[derive(Args)]
pub struct Query {
    /// A view of schema analytics. `tubeflow views` lists them
    view: String,
    /// Only this category; All is the ranking across them
    #[arg(long)]
    category: Option<String>,
    /// Only this region; for topics, All is the list across them
    #[arg(long, value_parser = region_or_all)]
    region: Option<String>,
    /// Only this metric of a ranking
    #[arg(long)]
    metric: Option<String>,
    /// Only this video, by its id or its address. With the view readings, that is its history
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    video: Option<String>,
    /// Stay, and print the rows that come (diff 1) and go (diff -1) with each commit. --format json is then JSON Lines
    #[arg(long)]
    follow: bool,
    #[command(flatten)]
    days: DayFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    part: Part,
}

impl Query {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let Self { view, category, region, metric, video, follow, days, output, part } = self;
        let (output, days) = (Output::from(output), days.days()?);
        let filters = [
            ("category", "category", category),
            ("region", "region", region.clone()),
            ("metric", "metric", metric),
            ("video", "video_id", video.map(|text| video_id(&text).map_or(text, |id| id.to_string()))),
        ];
        let filters: Vec<_> =
            filters.into_iter().filter_map(|(flag, column, value)| Some((flag, column, value?))).collect();
        let view = view.trim_start_matches("analytics.");
        if follow {
            let query = tubeflow_reader::Query { view: view.into(), filters, limit: output.limit };
            return signals::until_stopped(follow_view(storage, &part, query, days, output)).await;
        }
        signals::cancellable(async {
            let lease = upgrade::lease_for_reading(storage, &part).await?;
            let mut reader = Reader::connect(&lease.database).await?;
            let remark = match view {
                "topics" | "topic_videos" => why_no_topics(&mut reader, region, days).await?,
                "local_hits" => why_no_local_hits(&mut reader).await?,
                _ => None,
            };
            let query =
                tubeflow_reader::Query { view: view.into(), filters: filters.clone(), limit: output.rows_to_fetch() };
            reader.prepare_view_within(query, days)?;
            if !output.print_any(&mut reader).await? {
                suggest(&mut reader, view, &filters, days).await?;
            }
            remark.inspect(|remark| tracing::info!("{remark}"));
            Ok(())
        })
        .await
    }
}

async fn follow_view(
    storage: &Storage,
    part: &Part,
    query: tubeflow_reader::Query,
    days: Days,
    mut output: Output,
) -> Result<()> {
    let lease = upgrade::lease_for_reading(storage, part).await?;
    let reader = Reader::connect(&lease.database).await?;
    let columns = [("commit", Kind::Integer), ("diff", Kind::Integer)].map(Column::from).into_iter();
    let columns = columns.chain(reader.view_columns(&query.view)?).collect();
    // The limit is that of the view, and not of its changes.
    output.limit = None;
    let mut follower = Follower::new(&lease.database, reader, query, days).await;
    let (mut difference, mut sheet) = (follower.next().await?, output.open_endless(columns)?);
    loop {
        let epoch = difference.epoch.to_string();
        for (diff, rows) in [("-1", &difference.gone), ("1", &difference.come)] {
            for row in rows {
                sheet.row(&Vec::from_iter(
                    [Some(&*epoch), Some(diff)].into_iter().chain(row.iter().map(Option::as_deref)),
                ));
            }
        }
        if !sheet.flush() {
            return sheet.finish();
        }
        difference = follower.next().await?;
    }
}

/// Says what would match, where nothing has.
async fn suggest(reader: &mut Reader, view: &str, filters: &[(&str, &str, String)], days: Days) -> Result<()> {
    let mut suggestions = Vec::new();
    for (_, column, value) in filters {
        suggestions.extend(match *column {
            "video_id" => Some(format!(
                "no row has the video {}; `tubeflow search` finds videos by their words",
                printable(value)
            )),
            _ => reader.suggest_values(view, column, value).await?,
        });
    }
    if days != [None, None] {
        suggestions.extend(reader.suggest_days(view).await?);
    }
    if suggestions.is_empty() && filters.len() > 1 {
        suggestions.push("each filter matches some rows, but no row matches all; leave one out".into());
    }
    suggestions.iter().for_each(|suggestion| tracing::info!("{suggestion}"));
    Ok(())
}

/// Why the newest of these days has no topics, if it has none.
async fn why_no_topics(reader: &mut Reader, region: Option<String>, days: Days) -> Result<Option<String>> {
    let filters = vec![("region", "region", region.unwrap_or("All".into()))];
    reader.prepare_view_within(tubeflow_reader::Query { view: "topic_days".into(), filters, limit: Some(1) }, days)?;
    let mut remark = Some("topics need videos with a title and a publication time, and there are none here".to_owned());
    let note = |cells: &[Option<&str>]| {
        remark = match cells.iter().map(|cell| cell.unwrap_or_default()).collect::<Vec<_>>()[..] {
            [day, _, _, history, "false", _] => Some(format!(
                "too little history for {day}: topics need uploads on 7 of the 28 days before, and it has {history}"
            )),
            [day, _, channels, _, _, "0"] => Some(format!("nothing rises among the {channels} channels of {day}")),
            _ => None,
        };
        true
    };
    reader.read(note).await.map(|()| remark)
}

async fn why_no_local_hits(reader: &mut Reader) -> Result<Option<String>> {
    reader.prepare_view(tubeflow_reader::Query { view: "local_hits".into(), filters: Vec::new(), limit: Some(1) })?;
    let mut remark = Some("local hits need the charts of two or more regions on one day, with their ranks".to_owned());
    let note = |_: &[Option<&str>]| {
        remark = None;
        true
    };
    reader.read(note).await.map(|()| remark)
}

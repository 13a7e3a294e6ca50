//! Joins one view of several studies on its key, and gives the differences of its numbers.

use tubeflow_database::catalog::quote;
use tubeflow_database::internal::{COMMON_VIEWS, Schemas};
use tubeflow_events::{Error, Result};

use super::{Column, Kind, Reader};

/// The columns that tell the rows of a view apart, and the views that have them. A ranking is joined on what it ranks, so
/// that the ranks can be compared.
const KEYS: &[(&str, &str)] = &[
    ("", "network overview totals"),
    ("category", "category_influence category_stats top_categories"),
    ("category dimension bucket", "category_buckets"),
    ("category pair", "keyword_pairs"),
    ("category tag", "top_tags"),
    ("category video_id", "top_engagement top_influence"),
    ("category word", "distinctive_keywords keywords title_words"),
    ("channel_key", "channels"),
    ("channel_key observed_at", "channel_history"),
    ("day", "daily_stats"),
    ("day region", "topic_days"),
    ("day region category video_id", "forecast local_hits trending_daily"),
    ("day region topic", "story_topics topics"),
    ("day region topic video_id", "topic_videos"),
    ("dimension bucket", "buckets"),
    ("direction", "degree_stats"),
    ("direction degree", "degree_distribution"),
    ("direction video_id", "top_degrees"),
    ("figure", "headlines"),
    ("from_category to_category", "category_links"),
    ("hour", "upload_hours"),
    ("kind videos", "group_sizes"),
    ("label", "sentiment_labels"),
    ("language", "languages"),
    ("measure", "statistics"),
    ("measure days", "chart_run_distribution"),
    ("measure_x measure_y", "correlations"),
    ("metric category channel_key", "top_channels"),
    ("metric category video_id", "top_videos"),
    ("metric days channel_key", "channel_growth"),
    ("month from_region to_region", "region_flows region_leads"),
    ("observed_at region category video_id", "chart_positions"),
    ("rank", "communities components"),
    ("region", "region_stats"),
    ("region category video_id", "trending"),
    ("role video_id", "hits"),
    ("scope", "network_shape"),
    ("scope direction", "degree_summary"),
    ("scope direction degree", "degree_shares"),
    ("score_from", "influence_distribution"),
    ("source", "source_stats"),
    ("story_id", "stories"),
    ("story_id day region", "story_days"),
    ("video_id", "chart_runs influence multi_region_videos outliers outperformers upload_performance"),
    ("video_id", "story_videos video_text videos view_forecasts viral_videos"),
    ("video_id age_hours", "growth"),
    ("video_id at field", "video_changes"),
    ("video_id region observed_at", "readings"),
    ("viral", "viral_comparison"),
    ("week", "weekly_stats"),
    ("words", "title_lengths"),
];

/// A number that only says where a row stands.
const POSITION: &str = "position";

impl Reader {
    /// Each later side is compared with the first. Returns the number of videos that all sides have read, for a view of
    /// single videos, whose other rows are left out.
    #[doc(hidden)]
    pub async fn prepare_comparison(
        &mut self,
        view: &str,
        sides: &[Schemas],
        limit: Option<u64>,
    ) -> Result<Option<u64>> {
        let comparison = Comparison::new(view, self.view_columns(view)?, sides)?;
        for side in sides {
            self.choose(side).await?;
        }
        let mut videos = None;
        if comparison.has_key("video_id") {
            self.prepare_as_written(&format!("select count(*) from ({}) v", comparison.common_videos()), Vec::new())
                .await?;
            let note = |cells: &[Option<&str>]| {
                videos = cells[0].and_then(|count| count.parse().ok());
                true
            };
            self.read(note).await?;
        }
        let (columns, cells): (Vec<_>, Vec<_>) = comparison.cells().into_iter().unzip();
        let limit = limit.map_or("all".to_owned(), |limit| limit.min(i64::MAX as u64).to_string());
        let statement = format!("select {} {} limit {limit}", cells.join(", "), comparison.clauses());
        self.prepare_as_written(&statement, Vec::new()).await?;
        self.columns = columns;
        Ok(videos)
    }
}

struct Comparison<'a> {
    view: &'a str,
    sides: &'a [Schemas],
    keys: Vec<Column>,
    others: Vec<Column>,
}

impl<'a> Comparison<'a> {
    fn new(view: &'a str, mut others: Vec<Column>, sides: &'a [Schemas]) -> Result<Self> {
        let Some((keys, _)) = KEYS.iter().find(|(_, views)| views.split(' ').any(|known| known == view)) else {
            let cause =
                if COMMON_VIEWS.contains(&view) { "it is the same in every study" } else { "it has no numbers" };
            let refusal = Error::new(format!("cannot compare {view}")).because(cause);
            return Err(refusal.hint(format!("see it with `tubeflow query {view} --study NAME`")).in_usage());
        };
        let take = |key: &str| Some(others.remove(others.iter().position(|column| column.name == key)?));
        let keys = keys.split_whitespace().filter_map(take).collect();
        Ok(Self { view, sides, keys, others })
    }

    fn has_key(&self, name: &str) -> bool {
        self.keys.iter().any(|key| key.name == name)
    }

    fn numbers(&self) -> impl Iterator<Item = &Column> {
        self.others.iter().filter(|column| column.kind.is_number() && column.name != POSITION)
    }

    fn common_videos(&self) -> String {
        let read = |side: &Schemas| side.translate("select video_id from analytics.videos where views is not null");
        Vec::from_iter(self.sides.iter().map(read)).join(" intersect ")
    }

    /// Each column of the answer, with its expression.
    fn cells(&self) -> Vec<(Column, String)> {
        let mut cells: Vec<_> = self.keys.iter().map(|key| (key.clone(), quote(&key.name))).collect();
        let is_label = |column: &&Column| match column.name.as_str() {
            "title" => self.has_key("video_id"),
            "channel" => self.has_key("video_id") || self.has_key("channel_key"),
            _ => false,
        };
        cells.extend(self.others.iter().filter(is_label).map(|label| (label.clone(), format!("max({})", label.name))));
        for Column { name, kind } in self.numbers() {
            let prefix = if name == "value" { String::new() } else { format!("{name}_") };
            let column = |suffix: &str, kind: Kind| Column { name: format!("{prefix}{suffix}"), kind };
            let sides = || self.sides.iter().map(Schemas::name).enumerate();
            cells.extend(sides().map(|(side, study)| (column(study, *kind), of_side(name, side))));
            for (side, study) in sides().skip(1) {
                let suffix =
                    if self.sides.len() == 2 { "difference".to_owned() } else { format!("{study}_difference") };
                let difference = format!("trim_scale(({} - {})::numeric)", of_side(name, side), of_side(name, 0));
                cells.push((column(&suffix, *kind), difference));
            }
        }
        cells
    }

    /// All that follows the cells. Grouping matches keys that are NULL, which a join would not.
    fn clauses(&self) -> String {
        let only_common = if self.has_key("video_id") {
            format!("where video_id in ({})", self.common_videos())
        } else {
            String::new()
        };
        let rows = |(side, schemas): (usize, &Schemas)| {
            format!("select {side} as side, * from {}.{}", schemas.like("analytics"), quote(self.view))
        };
        let rows = Vec::from_iter(self.sides.iter().enumerate().map(rows)).join(" union all ");
        let keys: Vec<_> = self.keys.iter().map(|key| quote(&key.name)).collect();
        let Some((last, groups)) = keys.split_last() else { return format!("from ({rows}) sides") };
        let places = self.others.iter().flat_map(|column| match column.name.as_str() {
            "rank" => (0..self.sides.len()).map(|side| of_side("rank", side)).collect(),
            POSITION => vec![format!("min({})", quote(POSITION))],
            _ => Vec::new(),
        });
        let mut places: Vec<_> = places.collect();
        // Of a list of videos, those that differ most are the ones to see first.
        let first_number = self.numbers().min_by_key(|column| self.view == "videos" && column.name != "views");
        if let Some(Column { name, .. }) = first_number.filter(|_| places.is_empty() && keys == [quote("video_id")]) {
            places.push(format!("abs({} - {}) desc nulls last", of_side(name, 1), of_side(name, 0)));
        }
        let order = [groups, &places, std::slice::from_ref(last)].concat();
        format!("from ({rows}) sides {only_common} group by {} order by {}", keys.join(", "), order.join(", "))
    }
}

fn of_side(column: &str, side: usize) -> String {
    format!("max({}) filter (where side = {side})", quote(column))
}

use tubeflow_database::catalog::quote;
use tubeflow_events::{Day, Error, Result};

use super::{Kind, Reader, as_texts};

/// The views that are too long to sort for every use. The others have an order of their own.
const ORDERS: [(&str, &str); 16] = [
    ("videos", "v.video_id"),
    ("video_text", "v.video_id"),
    ("readings", "v.video_id, v.region, v.observed_at"),
    ("links", "v.source_id, v.target_id"),
    ("rejects", "v.source collate \"C\", v.line"),
    ("influence", "v.score desc, v.video_id"),
    ("outliers", "v.ratio desc, v.video_id"),
    ("viral_videos", "v.views desc, v.video_id"),
    ("chart_runs", "v.days_on_chart desc, v.video_id"),
    ("multi_region_videos", "v.region_count desc, v.views desc, v.video_id"),
    ("channels", "v.subscribers desc nulls last, v.channel_key"),
    ("channel_history", "v.channel_key, v.observed_at"),
    ("growth", "v.video_id, v.age_hours"),
    ("upload_performance", "v.published_at desc, v.video_id"),
    ("video_changes", "v.at desc, v.video_id, v.field"),
    ("trend_events", "v.at, v.id"),
];

/// A view's rows are dated by the first of these that it has.
pub(crate) const DATING_COLUMNS: [&str; 9] =
    ["day", "week", "month", "peak_day", "at", "first_charted_at", "published_at", "observed_at", "first_observed_at"];

/// The first and the last UTC day. Either end may be open.
pub type Days = [Option<Day>; 2];

pub struct Query {
    pub view: String,
    /// A flag's name, its column, and the value to keep. Case matters only in an id.
    pub filters: Vec<(&'static str, &'static str, String)>,
    pub limit: Option<u64>,
}

impl Reader {
    pub fn prepare_view(&mut self, query: Query) -> Result<()> {
        self.prepare_view_within(query, [None, None])
    }

    pub fn prepare_view_within(&mut self, query: Query, days: Days) -> Result<()> {
        let view = query.view.trim_start_matches("analytics.");
        self.columns = self.view_columns(view)?;
        let mut clauses = "where true".to_owned();
        for (flag, name, value) in query.filters {
            if !self.columns.iter().any(|column| column.name == name) {
                return Err(Error::new(format!("{view} has no {name}")).hint(format!("leave out --{flag}")));
            }
            let value = self.bind(value);
            clauses += &if name.ends_with("_id") {
                format!(" and {name} = {value}")
            } else {
                format!(" and lower({name}) = lower({value})")
            };
        }
        if days != [None, None] {
            clauses += &self.within(view, days)?;
        }
        if let Some((_, order)) = ORDERS.iter().find(|(name, _)| *name == view) {
            clauses += &format!(" order by {order}");
        }
        let limit = self.limit(query.limit);
        let cells = as_texts(&self.columns);
        self.set_statement(&format!("select {cells} from analytics.{} v {clauses} {limit}", quote(view)));
        Ok(())
    }

    fn within(&mut self, view: &str, [from, to]: Days) -> Result<String> {
        let column = DATING_COLUMNS.iter().find_map(|name| self.columns.iter().find(|column| column.name == *name));
        let column = column.cloned().ok_or_else(|| {
            Error::new(format!("{view} has no day or time")).hint("leave out --day, --from and --to").in_usage()
        })?;
        // A week, a month or a story counts if any of its days does.
        let (from, [last, first]) = match column.name.as_str() {
            "week" => (from.map(|day| Day(day.0 - 6)), ["week"; 2]),
            "month" => (from.map(Day::first_of_month), ["month"; 2]),
            "peak_day" => (from, ["last_day", "first_day"]),
            name => (from, [name; 2]),
        };
        let ends = [(last, ">=", from.map(|day| day.0)), (first, "<", to.map(|day| day.0 + 1))];
        let conditions = ends.into_iter().filter_map(|(name, comparison, day)| {
            let day = format!("(date '1970-01-01' + {})", self.bind(day?));
            let end = if column.kind == Kind::Date { day } else { format!("{day}::timestamp at time zone 'UTC'") };
            Some(format!(" and v.{name} {comparison} {end}"))
        });
        Ok(conditions.collect())
    }
}

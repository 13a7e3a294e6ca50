use tubeflow_database::catalog::quote;
use tubeflow_events::{Error, Result};

use super::{Reader, as_texts};

/// The views that are too long to sort for every use. The others have an order of their own.
const ORDERS: [(&str, &str); 11] = [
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
    ("trend_events", "v.at, v.id"),
];

pub struct Query {
    pub view: String,
    /// A flag's name, its column, and the value to keep. Case matters only in an id.
    pub filters: Vec<(&'static str, &'static str, String)>,
    pub limit: Option<u64>,
}

impl Reader {
    pub fn prepare_view(&mut self, query: Query) -> Result<()> {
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
        if let Some((_, order)) = ORDERS.iter().find(|(name, _)| *name == view) {
            clauses += &format!(" order by {order}");
        }
        let limit = self.limit(query.limit);
        self.statement =
            format!("select {} from analytics.{} v {clauses} {limit}", as_texts(&self.columns), quote(view));
        Ok(())
    }
}

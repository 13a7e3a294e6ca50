use clap::Args;
use tubeflow_events::{Result, Time};
use tubeflow_sink::{Reader, SortBy};

use crate::output::Output;
use crate::postgres::Lease;
use crate::settings::Storage;
use crate::signals;
use crate::values::{self, Range};

/// Find videos by words in their titles and tags, and by ranges
///
/// A range is A..B, with both ends included; leave one out for an open end. Numbers may end in K, M or G.
#[derive(Args)]
pub struct Search {
    #[command(flatten)]
    criteria: Criteria,
    #[command(flatten)]
    output: Output,
}

#[derive(Args)]
pub struct Criteria {
    /// Words that must all occur, in any case. "Double quotes" keep a phrase together
    text: Vec<String>,
    #[arg(long)]
    category: Option<String>,
    /// A channel's name or id
    #[arg(long)]
    channel: Option<String>,
    /// In seconds
    #[arg(long, value_name = "A..B", value_parser = values::count_range)]
    length: Option<Range<i64>>,
    #[arg(long, value_name = "A..B", value_parser = values::count_range)]
    views: Option<Range<i64>>,
    /// In bytes
    #[arg(long, value_name = "A..B", value_parser = values::count_range)]
    size: Option<Range<i64>>,
    /// In stars
    #[arg(long, value_name = "A..B", value_parser = values::number_range)]
    rating: Option<Range<f64>>,
    /// Such as 2024-01-01..2024-06-30
    #[arg(long, value_name = "A..B", value_parser = values::time_range)]
    published: Option<Range<Time>>,
    /// Highest first, by views, likes, dislikes, comments, rating, ratings, length, size or published
    #[arg(long, value_name = "KEY", default_value = "views")]
    sort: SortBy,
    /// Lowest first
    #[arg(long)]
    ascending: bool,
}

impl Criteria {
    pub fn search(self, limit: Option<u64>) -> tubeflow_sink::Search {
        let text = self.text.join(" ");
        // Every second part is between quotes.
        let parts = text.split('"').enumerate();
        let phrases = parts.flat_map(|(index, part)| part.split(move |c: char| c.is_whitespace() && index % 2 == 0));
        let mut phrases: Vec<_> =
            phrases.map(tubeflow_text::search_words).filter(|words| !words.trim().is_empty()).collect();
        if phrases.is_empty() && !text.trim().is_empty() {
            // A text without any word finds nothing, and not everything.
            phrases.push("?".to_owned());
        }
        let mut sort = self.sort;
        sort.ascending = self.ascending;
        tubeflow_sink::Search {
            phrases,
            category: self.category,
            channel: self.channel,
            length: self.length.unwrap_or_default(),
            views: self.views.unwrap_or_default(),
            size: self.size.unwrap_or_default(),
            rating: self.rating.unwrap_or_default(),
            published: self.published.unwrap_or_default(),
            sort,
            limit,
        }
    }
}

impl Search {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        signals::cancellable(async {
            let lease = Lease::existing(storage)?;
            let mut reader = Reader::connect(&lease.database).await?;
            reader.prepare_search(self.criteria.search(self.output.rows_to_fetch()))?;
            self.output.print(reader).await
        })
        .await
    }
}

//! What a search asks for. The flags of `tubeflow search` are also the fields of the page's form.

use std::convert::Infallible;

use clap::Args;
use tubeflow_events::{Result, Time, VideoFormat};
use tubeflow_reader::{Reader, Search, SortBy};

use crate::ranges::{self, Range};

#[derive(Args)]
pub struct Criteria {
    /// Words that must all occur, in any case. "Double quotes" keep a phrase together
    text: Vec<String>,
    #[arg(long, value_parser = name)]
    category: Option<String>,
    /// A channel's name or id
    #[arg(long, value_parser = name)]
    channel: Option<String>,
    /// Only this format of video: short, video or live
    #[arg(long, value_name = "FORMAT")]
    video_format: Option<VideoFormat>,
    /// In seconds
    #[arg(long, value_name = "A..B", value_parser = ranges::count_range)]
    length: Option<Range<i64>>,
    #[arg(long, value_name = "A..B", value_parser = ranges::count_range)]
    views: Option<Range<i64>>,
    /// In bytes
    #[arg(long, value_name = "A..B", value_parser = ranges::size_range)]
    size: Option<Range<i64>>,
    /// In stars
    #[arg(long, value_name = "A..B", value_parser = ranges::number_range)]
    rating: Option<Range<f64>>,
    /// Such as 2024-01-01..2024-06-30
    #[arg(long, value_name = "A..B", value_parser = ranges::time_range)]
    published: Option<Range<Time>>,
    /// Highest first, by views, likes, dislikes, comments, rating, ratings, length, size or published
    #[arg(long, value_name = "KEY", default_value = "views")]
    sort: SortBy,
    /// Lowest first
    #[arg(long)]
    ascending: bool,
}

/// No stored name has a space at an end.
fn name(text: &str) -> Result<String, Infallible> {
    Ok(text.trim().to_owned())
}

impl Criteria {
    /// Each column of `videos` that must have a given name, with that name.
    pub fn names(&self) -> Vec<(&'static str, String)> {
        let names = [("category", &self.category), ("channel", &self.channel)];
        names.into_iter().filter_map(|(column, name)| Some((column, name.clone()?))).collect()
    }

    pub fn prepare(self, reader: &mut Reader, limit: Option<u64>) -> Result<()> {
        let text = self.text.join(" ");
        let mut phrases = tubeflow_text::internal::search_phrases(&text);
        if phrases.is_empty() && !text.trim().is_empty() {
            // A text without any word finds nothing, and not everything.
            phrases.push("?".to_owned());
        }
        let mut sort = self.sort;
        sort.ascending = self.ascending;
        let search = Search {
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
        };
        reader.prepare_search_of_format(search, self.video_format)
    }
}

use tubeflow_events::{Result, Time, VideoFormat};

use super::{Reader, as_texts};

/// Each range is its least and its greatest value.
#[derive(Default)]
pub struct Search {
    /// Each must be in the title or in a tag, written as the stored search words are.
    pub phrases: Vec<String>,
    pub category: Option<String>,
    pub channel: Option<String>,
    pub length: [Option<i64>; 2],
    pub views: [Option<i64>; 2],
    pub size: [Option<i64>; 2],
    pub rating: [Option<f64>; 2],
    pub published: [Option<Time>; 2],
    pub sort: SortBy,
    pub limit: Option<u64>,
}

#[derive(Clone, Copy)]
pub struct SortBy {
    column: &'static str,
    pub ascending: bool,
}

impl SortBy {
    const KEYS: [(&str, &str); 9] = [
        ("views", "views"),
        ("likes", "likes"),
        ("dislikes", "dislikes"),
        ("comments", "comments"),
        ("rating", "rating"),
        ("ratings", "ratings"),
        ("length", "length_seconds"),
        ("size", "size_bytes"),
        ("published", "published_at"),
    ];
}

impl Default for SortBy {
    fn default() -> Self {
        Self { column: "views", ascending: false }
    }
}

impl std::str::FromStr for SortBy {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let found = Self::KEYS.iter().find(|(key, column)| *key == text || *column == text);
        let choices = || format!("choose from {}", Self::KEYS.map(|(key, _)| key).join(", "));
        found.map(|&(_, column)| Self { column, ascending: false }).ok_or_else(choices)
    }
}

impl Reader {
    pub fn prepare_search(&mut self, search: Search) -> Result<()> {
        self.prepare_search_of_format(search, None)
    }

    pub fn prepare_search_of_format(&mut self, search: Search, format: Option<VideoFormat>) -> Result<()> {
        self.columns = self.view_columns("videos")?;
        self.columns.retain(|column| column.name != "description");
        let longest = search.phrases.iter().max_by_key(|phrase| phrase.len()).cloned();
        let has_phrases = longest.is_some();
        self.bind(search.phrases);
        for text in [longest, search.category, search.channel] {
            self.bind(text);
        }
        for end in [search.length, search.views, search.size].concat() {
            self.bind(end);
        }
        for end in search.rating {
            self.bind(end);
        }
        for end in search.published {
            self.bind(end.map(|time| time.0));
        }
        let of_format = format.map(|format| format!("and format = {} ", self.bind(format.as_str().to_owned())));
        let condition = tubeflow_sql::SEARCH.to_owned() + &of_format.unwrap_or_default();
        let (key, direction) = (search.sort.column, if search.sort.ascending { "asc" } else { "desc" });
        let select = |cells: &str| {
            format!(
                "select {cells} from analytics.videos v where\n{condition}order by v.{key} {direction} nulls last, v.video_id"
            )
        };
        let cells = as_texts(&self.columns);
        let found = match has_phrases {
            false => select(&cells),
            true => tubeflow_sql::SEARCH_PHRASES
                .replace("{cells}", &cells)
                .replace("{direction}", direction)
                .replace("{candidates}", &select(&format!("video_id, {key}"))),
        };
        let limit = self.limit(search.limit);
        self.set_statement(&format!("{found} {limit}"));
        Ok(())
    }
}

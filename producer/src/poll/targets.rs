use std::fmt;

use serde::{Serialize, Serializer};
use tubeflow_events::{Region, Time, VideoId};

/// The categories that an uploader can choose, and so the ones that may have a chart.
pub const CHART_CATEGORIES: [u32; 15] = [1, 2, 10, 15, 17, 19, 20, 22, 23, 24, 25, 26, 27, 28, 29];

/// What to follow. Its JSON names the poller's state file, so that must not change.
#[derive(Clone, Serialize)]
pub struct Targets {
    pub charts: Vec<Region>,
    /// Read beside each region's overall chart.
    pub chart_categories: Vec<u32>,
    pub searches: Vec<String>,
    pub search: SearchOptions,
    /// Ids, or handles with their `@`.
    pub channels: Vec<String>,
    #[serde(serialize_with = "as_ascii")]
    pub videos: Vec<VideoId>,
    pub follow_links: bool,
    /// The region given to the readings of videos that are found by a search, a channel or an id.
    pub region: Option<Region>,
    /// The most pages to read of a search or of a channel's uploads.
    pub pages: u32,
}

fn as_ascii<S: Serializer>(videos: &[VideoId], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(videos.iter().map(|video| video.to_ascii()))
}

#[derive(Clone, Default, Serialize)]
pub struct SearchOptions {
    /// As the API spells it.
    pub order: Option<&'static str>,
    pub language: Option<String>,
    pub published_after: Option<Time>,
    pub published_before: Option<Time>,
}

pub enum Task<'a> {
    Charts(Region),
    Search(&'a str),
    Channel(&'a str),
    /// Those that the user has named.
    Videos,
    /// Reads the watched videos again.
    Reread(Reread),
    /// Those of the followed channels, and once a day those of the watched videos' channels.
    ChannelCounts,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reread {
    /// With their counts. This costs units.
    Texts,
    /// Alone. This has a quota of its own.
    Counts,
}

impl Targets {
    pub(super) fn tasks(&self) -> Vec<Task<'_>> {
        let charts = self.charts.iter().copied().map(Task::Charts);
        let searches = self.searches.iter().map(|text| Task::Search(text));
        let channels = self.channels.iter().map(|channel| Task::Channel(channel));
        let videos = (!self.videos.is_empty()).then_some(Task::Videos);
        let of_the_found = [Task::Reread(Reread::Texts), Task::Reread(Reread::Counts), Task::ChannelCounts];
        charts.chain(searches).chain(channels).chain(videos).chain(of_the_found).collect()
    }
}

impl fmt::Display for Task<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Charts(region) => write!(f, "the charts of {region}"),
            Self::Search(text) => write!(f, "the search for \"{text}\""),
            Self::Channel(channel) => write!(f, "the channel {channel}"),
            Self::Videos => write!(f, "the named videos"),
            Self::Reread(Reread::Texts) => write!(f, "the texts of the watched videos"),
            Self::Reread(Reread::Counts) => write!(f, "the watched videos"),
            Self::ChannelCounts => write!(f, "the channels' counts"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_json_that_names_a_state_file_stays_as_it_is() {
        let targets = Targets {
            charts: vec!["US".parse().unwrap()],
            chart_categories: vec![10],
            searches: vec!["cats".into()],
            search: SearchOptions { published_after: Some(Time(5)), ..SearchOptions::default() },
            channels: vec!["@cats".into()],
            videos: vec![VideoId::parse("ABCDEFGHIJK").unwrap()],
            follow_links: true,
            region: None,
            pages: 2,
        };
        let stored = concat!(
            r#"{"charts":[[85,83]],"chart_categories":[10],"searches":["cats"],"#,
            r#""search":{"order":null,"language":null,"published_after":5,"published_before":null},"#,
            r#""channels":["@cats"],"videos":[[65,66,67,68,69,70,71,72,73,74,75]],"#,
            r#""follow_links":true,"region":null,"pages":2}"#,
        );
        assert_eq!(serde_json::to_string(&targets).unwrap(), stored);
    }
}

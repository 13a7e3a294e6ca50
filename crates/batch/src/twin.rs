//! The table of contents.

use tubeflow_events::internal::{Fact, Observation, Profile};
use tubeflow_events::{Settings, VideoId};

use crate::state::{self, Video};
use crate::views::{self, View};
use crate::{
    Table, Tables, channel_history, channels, graph, growth, local_hits, rankings, statistics, stories, summaries,
    topics, words,
};

/// What the results and the views should hold for some facts.
pub struct Twin {
    videos: Vec<Video>,
    /// The facts that are no observations.
    others: Vec<Fact>,
}

impl Twin {
    pub fn of(facts: Vec<Fact>) -> Self {
        let others = facts.iter().filter(|fact| fact.get::<Observation>().is_none()).cloned().collect();
        Self { videos: state::videos(facts), others }
    }

    /// The rows of each table of schema `results`.
    pub fn results(&self, settings: &Settings) -> Tables {
        let (Self { videos, others }, mut tables) = (self, Tables::new());
        let own = (settings.top as i64, settings.pagerank_rounds, settings.pagerank_damping);
        tables.insert("settings", Table::of([(0u32, own)]));
        summaries::add(&mut tables, videos);
        rankings::add(&mut tables, videos, settings.top);
        statistics::add(&mut tables, videos);
        channels::add(&mut tables, videos, settings.top);
        channel_history::add(&mut tables, others);
        growth::add(&mut tables, videos);
        words::add(&mut tables, videos, settings.top);
        topics::add(&mut tables, videos);
        stories::add_flows(&mut tables, videos);
        local_hits::add(&mut tables, others);
        graph::add(&mut tables, videos, settings);
        tables
    }

    /// Each video's current descriptive fields and title.
    pub fn descriptions(&self) -> impl Iterator<Item = (VideoId, &Profile, Option<&str>)> {
        self.videos.iter().map(|video| (video.id, &video.profile, video.title_text.as_deref()))
    }

    /// What `videos` and `view_curves` look up in the facts.
    pub fn looked_up(&self) -> View<'_> {
        View::of_each(&self.videos, 1, views::looked_up)
    }

    pub fn readings(&self) -> View<'_> {
        View::of_each(&self.videos, 3, views::readings)
    }

    pub fn links(&self) -> View<'_> {
        View::of_each(&self.videos, 1, views::links)
    }

    pub fn chart_positions(&self) -> View<'_> {
        views::chart_positions(&self.others)
    }
}

use std::sync::Arc;

use compact_str::CompactString;
use tubeflow_events::{Counts, Shaped, VideoId};

use crate::Collection;
use crate::history::Video;

/// The current state of every video, with or without a reading. Long texts stay in Postgres, where the views find them.
pub fn rows(videos: Collection<'_, Arc<Video>>) -> Collection<'_, (VideoId, impl Shaped + Clone + use<>)> {
    videos.map(|video| {
        let (profile, title, run) = (&video.profile, video.title.as_deref(), video.chart_run.as_deref());
        let names = (profile.channel.clone(), profile.channel_id.clone(), video.category);
        let fields = (profile.published_at, profile.length_seconds, profile.size_bytes);
        let counts = video.reading.map(|(_, counts)| counts);
        let count = |count: fn(Counts) -> Option<_>| counts.and_then(count);
        let counts = (
            [count(|of| Some(of.views)), count(|of| of.likes), count(|of| of.comments), count(|of| of.dislikes)],
            counts.and_then(|of| of.rating),
            count(|of| of.ratings),
        );
        let title = (title.map(|title| title.characters), video.language().map(CompactString::from), video.sentiment());
        let run = (run.map(|run| run.first), run.map(|run| run.days), run.map(|run| run.regions()));
        let format = (video.format(), video.stated_format.is_some());
        let times = (video.reading.map(|(at, _)| at), profile.starts_at);
        (video.id, ((names, fields), counts, title, (run, video.declared_language.is_some(), format, times)))
    })
}

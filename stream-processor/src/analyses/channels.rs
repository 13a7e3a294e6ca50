//! All that needs a channel's videos together.

use std::rc::Rc;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Category, Cells, Count, Counts, Row, SourceId, Value, VideoId};

use super::{ENGAGEMENT_VIEWS, Videos};
use crate::state::Held;
use crate::sums::{self, Sums};
use crate::top_k::{self, Ranking, Score};
use crate::{Collection, Diff, regroup};

/// An outlier has so many times its channel's median views.
const OUTLIER: i128 = 5;
const METRICS: usize = Metric::Sentiment as usize + 1;

/// What a channel needs of one of its videos.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Upload {
    category: Category,
    video: VideoId,
    counts: Counts,
    sentiment: Option<i16>,
    /// The channel's name, where the key is its id.
    name: Option<Option<CompactString>>,
    sources: Box<[SourceId]>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Channel {
    key: CompactString,
    name: Option<CompactString>,
    /// In each of its categories, and in `All`.
    scores: Vec<(Category, Scores)>,
    sources: Vec<SourceId>,
    /// Twice its median views, which is whole.
    medians: i128,
    outliers: Vec<VideoId>,
}

type Scores = [(Metric, Option<Score>); METRICS];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Metric {
    Videos,
    Views,
    Likes,
    AvgLikes,
    Engagement,
    Sentiment,
}

pub fn of(videos: Videos<'_>) -> Held<'_, Rc<Channel>> {
    let uploads = videos.flat_map(|video| {
        let upload = Upload {
            category: video.category,
            video: video.id,
            counts: Counts { dislikes: None, rating: None, ratings: None, ..*video.counts() },
            sentiment: video.sentiment(),
            name: video.channel_id.as_ref().map(|_| video.channel.clone()),
            sources: video.appearances.iter().map(|seen| seen.source).collect(),
        };
        Some((video.channel_key()?.clone(), upload))
    });
    regroup::by_key(uploads, |key, uploads, channels| channels.push(Rc::new(Channel::new(key, uploads))))
}

/// A channel may lead overall and in no category, so `All` has entries of its own.
pub fn rankings(channels: Held<'_, Rc<Channel>>, top: usize) -> Ranking<'_> {
    let entries = |channel: Rc<Channel>| {
        let names = Rc::new((channel.key.clone(), channel.name.clone()));
        (0..channel.scores.len() * METRICS).filter_map(move |index| {
            let (category, scores) = &channel.scores[index / METRICS];
            let (metric, score) = scores[index % METRICS];
            score.map(|score| ((metric, *category), (score, names.clone())))
        })
    };
    let leaders = top_k::leaders(channels, entries, top, |(metric, _), score, names| {
        let value = if *metric <= Metric::Likes { score.as_whole() as f64 } else { score.as_real() };
        Row::of(&(names.clone(), value))
    });
    top_k::ranking(leaders, top)
}

/// The number of channels overall, and in each source.
pub fn counts(channels: Collection<'_, Rc<Channel>>) -> Sums<'_> {
    sums::by_key(channels, |channel| {
        let in_sources = (0..channel.sources.len()).map(move |index| (false, channel.sources[index]));
        in_sources.chain([(true, SourceId(0))]).map(|key| (key, [1]))
    })
}

pub fn outliers(channels: Collection<'_, Rc<Channel>>) -> Collection<'_, (VideoId, i128)> {
    channels
        .flat_map(|channel| (0..channel.outliers.len()).map(move |index| (channel.outliers[index], channel.medians)))
}

impl Channel {
    /// The uploads come sorted, so by category.
    fn new(key: &CompactString, uploads: &[(Upload, Diff)]) -> Self {
        let all = || uploads.iter().map(|(upload, _)| upload);
        let name = all().filter_map(|upload| upload.name.as_ref().map_or(Some(key), Option::as_ref)).max().cloned();
        let categories = uploads.chunk_by(|a, b| a.0.category == b.0.category);
        let categories = categories.map(|uploads| (uploads[0].0.category, uploads));
        let scores = categories.chain([(Category::ALL, uploads)]).map(|(name, uploads)| (name, scores(uploads)));

        let mut sources: Vec<_> = all().flat_map(|upload| &upload.sources).copied().collect();
        sources.sort_unstable();
        sources.dedup();

        let views = |upload: &Upload| i128::from(upload.counts.views.get());
        let mut sorted: Vec<_> = all().map(views).collect();
        sorted.sort_unstable();
        let medians = sorted[sorted.len() / 2] + sorted[(sorted.len() - 1) / 2];
        let outliers = all().filter(|upload| medians > 0 && 2 * views(upload) >= OUTLIER * medians);
        let outliers = outliers.map(|upload| upload.video).collect();
        Self { key: key.clone(), name, scores: scores.collect(), sources, medians, outliers }
    }
}

fn scores(videos: &[(Upload, Diff)]) -> Scores {
    // How many of the videos have the number, and its sum.
    let sum = |number: fn(&Upload) -> Option<i128>| {
        videos
            .iter()
            .filter_map(|(video, _)| number(video))
            .map(|number| (1, number))
            .reduce(|a, b| (a.0 + b.0, a.1 + b.1))
    };
    let mean = |(count, sum): (i128, i128)| sum as f64 / count as f64;
    let likes = sum(|video| video.counts.likes.map(|likes| likes.get().into()));
    let engaged_views = sum(|video| video.counts.engagement().map(|_| video.counts.views.get().into()));
    let reactions = sum(|video| {
        let counts = video.counts;
        counts
            .engagement()
            .map(|_| [counts.likes, counts.comments].into_iter().flatten().map(Count::get).map(i128::from).sum())
    });
    let engagement = engaged_views.zip(reactions).filter(|((_, views), _)| *views >= ENGAGEMENT_VIEWS.into());
    [
        (Metric::Videos, Some(Score::whole(videos.len() as i64))),
        (Metric::Views, sum(|video| Some(video.counts.views.get().into())).map(|(_, views)| Score::whole(views))),
        (Metric::Likes, likes.map(|(_, likes)| Score::whole(likes))),
        (Metric::AvgLikes, likes.map(mean).map(Score::real)),
        (Metric::Engagement, engagement.map(|((_, views), (_, reactions))| Score::real(mean((views, reactions))))),
        (Metric::Sentiment, sum(|video| video.sentiment.map(i128::from)).map(|sum| Score::real(mean(sum) / 1e4))),
    ]
}

impl Cells for Metric {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        row.push(Value::Text(["videos", "views", "likes", "avg_likes", "engagement", "sentiment"][*self as usize]));
    }
}

//! All that needs a channel's videos together.

use std::sync::Arc;

use compact_str::CompactString;
use tubeflow_events::{Category, Cells, Count, Row, SourceId, Value, VideoId};

use super::{ENGAGEMENT_VIEWS, Videos};
use crate::history::Video;
use crate::sums::{self, Sums};
use crate::top_k::{self, Ranking, Score};
use crate::{Collection, Diff, regroup};

/// An outlier has so many times its channel's median views.
const OUTLIER: i128 = 5;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finding {
    Entry((Metric, Category), (Score, Arc<Channel>)),
    /// The channel is in this source. `None` stands for all of them.
    Presence(Option<SourceId>),
    /// With twice the median, which is whole.
    Outlier(VideoId, i128),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Metric {
    Videos,
    Views,
    Likes,
    AvgLikes,
    Engagement,
    Sentiment,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Channel {
    key: CompactString,
    name: Option<CompactString>,
}

pub fn of(videos: Videos<'_>) -> Collection<'_, Finding> {
    regroup::by_key(videos.flat_map(|video| Some((video.channel_key()?.clone(), video))), find)
}

/// A channel may lead overall and in no category, so `All` has entries of its own.
pub fn rankings(findings: Collection<'_, Finding>, top: usize) -> Ranking<'_> {
    let entries = findings
        .flat_map(|finding| if let Finding::Entry(group, entry) = finding { Some((group, entry)) } else { None });
    let leaders = top_k::leaders(entries, top, |(metric, _), score, channel| {
        let value = if *metric <= Metric::Likes { score.as_whole() as f64 } else { score.as_real() };
        Row::of(&(channel.key.clone(), channel.name.clone(), value))
    });
    top_k::ranking(leaders, top)
}

/// The number of channels overall, and in each source.
pub fn counts(findings: Collection<'_, Finding>) -> Sums<'_> {
    sums::by_key(findings, |finding| match finding {
        Finding::Presence(source) => Some(((source.is_none(), source.unwrap_or(SourceId(0))), [1])),
        _ => None,
    })
}

pub fn outliers(findings: Collection<'_, Finding>) -> Collection<'_, (VideoId, i128)> {
    findings
        .flat_map(|finding| if let Finding::Outlier(video, medians) = finding { Some((video, medians)) } else { None })
}

fn find(key: &CompactString, videos: &[(Arc<Video>, Diff)], findings: &mut Vec<Finding>) {
    let mut videos: Vec<&Video> = videos.iter().map(|(video, _)| &**video).collect();
    let name = videos.iter().filter_map(|video| video.channel.as_ref()).max().cloned();
    let channel = Arc::new(Channel { key: key.clone(), name });

    videos.sort_by_key(|video| &video.category);
    let categories =
        videos.chunk_by(|a, b| a.category == b.category).map(|videos| (videos[0].category.clone(), videos));
    for (category, videos) in categories.chain([(Category::ALL, &videos[..])]) {
        let entry = |(metric, score): (Metric, Option<Score>)| {
            Some(Finding::Entry((metric, category.clone()), (score?, channel.clone())))
        };
        findings.extend(scores(videos).into_iter().filter_map(entry));
    }

    let mut sources: Vec<_> =
        videos.iter().flat_map(|video| &video.appearances).map(|seen| Some(seen.source)).collect();
    sources.sort_unstable();
    sources.dedup();
    findings.extend(sources.into_iter().chain([None]).map(Finding::Presence));

    let views = |video: &Video| i128::from(video.counts().views.get());
    videos.sort_by_key(|video| video.counts().views);
    let medians = views(videos[videos.len() / 2]) + views(videos[(videos.len() - 1) / 2]);
    let outliers = videos.iter().filter(|video| medians > 0 && 2 * views(video) >= OUTLIER * medians);
    findings.extend(outliers.map(|video| Finding::Outlier(video.id, medians)));
}

fn scores(videos: &[&Video]) -> [(Metric, Option<Score>); 6] {
    // How many of the videos have the number, and its sum.
    let sum = |number: fn(&Video) -> Option<i128>| {
        videos.iter().filter_map(|video| number(video)).map(|number| (1, number)).reduce(|a, b| (a.0 + b.0, a.1 + b.1))
    };
    let mean = |(count, sum): (i128, i128)| sum as f64 / count as f64;
    let likes = sum(|video| video.counts().likes.map(|likes| likes.get().into()));
    let engaged_views = sum(|video| video.counts().engagement().map(|_| video.counts().views.get().into()));
    let reactions = sum(|video| {
        let counts = video.counts();
        counts
            .engagement()
            .map(|_| [counts.likes, counts.comments].into_iter().flatten().map(Count::get).map(i128::from).sum())
    });
    let engagement = engaged_views.zip(reactions).filter(|((_, views), _)| *views >= ENGAGEMENT_VIEWS.into());
    [
        (Metric::Videos, Some(Score::whole(videos.len() as i64))),
        (Metric::Views, sum(|video| Some(video.counts().views.get().into())).map(|(_, views)| Score::whole(views))),
        (Metric::Likes, likes.map(|(_, likes)| Score::whole(likes))),
        (Metric::AvgLikes, likes.map(mean).map(Score::real)),
        (Metric::Engagement, engagement.map(|((_, views), (_, reactions))| Score::real(mean((views, reactions))))),
        (Metric::Sentiment, sum(|video| video.sentiment().map(i128::from)).map(|sum| Score::real(mean(sum) / 1e4))),
    ]
}

impl Cells for Metric {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        row.push(Value::Text(["videos", "views", "likes", "avg_likes", "engagement", "sentiment"][*self as usize]));
    }
}

//! Weighs whether a table with a region is YouTube's chart of that region.
//!
//! A country may as well be that of a singer or a channel, and two capitals in a name may mean anything.

use std::collections::BTreeSet;

use foldhash::HashMap;
use tubeflow_events::{Region, Time, VideoId};

use crate::formats::{Catalog, Chart, Context, Field, Fields, countries};
use crate::replay::names::Name;

const SAMPLE: usize = 5_000;
/// Fewer videos say nothing by their ages or their channels.
const ENOUGH_VIDEOS: usize = 5;
/// Nearly all of a chart is younger than the first, and hardly any of it is older than the second.
const RECENT: i64 = 30 * Time::DAY;
const OLD: i64 = 90 * Time::DAY;

pub enum Verdict {
    Chart,
    /// With the reason.
    NoChart(&'static str),
    Unclear,
}

#[derive(Default)]
pub struct ChartEvidence {
    records: usize,
    /// The region in each video's first record, if a column gives it.
    videos: HashMap<VideoId, Option<Region>>,
    has_video_in_two_regions: bool,
    has_views: bool,
    /// Up to two.
    channels: BTreeSet<String>,
    /// Of each video in its first record, in seconds.
    ages: Vec<i64>,
}

impl ChartEvidence {
    /// The plan must have been applied to the record.
    pub fn add(&mut self, fields: &Fields, context: &Context) {
        let is_open = context.on_chart.is_none()
            && fields.layout.chart == Chart::WithRegion
            && fields.reply.is_none()
            && fields.value(Field::OnChart).is_none();
        let Some(video) = (is_open && self.records < SAMPLE).then(|| fields.video().ok()).flatten() else { return };
        self.records += 1;
        self.has_views |= fields.value(Field::Views).or(fields.value(Field::Rank)).is_some();
        let region = fields.text(Field::Region).and_then(countries::named);
        if let Some(first) = self.videos.get(&video) {
            return self.has_video_in_two_regions |= first.zip(region).is_some_and(|(first, region)| first != region);
        }
        self.videos.insert(video, region);
        let channel = fields.text(Field::ChannelId).or(fields.text(Field::Channel));
        self.channels.extend(channel.filter(|_| self.channels.len() < 2).map(str::to_owned));
        let (at, published) = (context.observed(fields).ok().flatten().or(context.date), context.published(fields));
        self.ages.extend(at.zip(published.ok().flatten()).map(|(at, published)| at.seconds_since(published)));
    }

    /// `None` if nothing depends on it. `in_name` is the region that the file's name gives.
    pub fn weigh(&self, name: &Name, in_name: Option<Region>, catalog: &Catalog) -> Option<Verdict> {
        let regions: BTreeSet<_> = self.videos.values().filter_map(|region| region.or(in_name)).collect();
        if !self.has_views || regions.iter().all(|&region| region == Region::UNKNOWN) {
            return None;
        }
        let column = catalog.giving(Field::Region).map(|column| column.name.to_lowercase());
        if name.says_trending() || column.is_some_and(|name| name.contains("trend")) || self.has_video_in_two_regions {
            return Some(Verdict::Chart);
        }
        let (videos, with_age) = (self.videos.len(), self.ages.len());
        let older = |age| self.ages.iter().filter(|&&own| own > age).count();
        let against = [
            (!regions.iter().any(|&region| countries::has_chart(region)), "YouTube has none for its region"),
            (regions.len() >= 3 && videos < 2 * regions.len(), "it has hardly more videos than countries"),
            (videos >= ENOUGH_VIDEOS && self.channels.len() == 1, "all its videos are of one channel"),
            (with_age >= ENOUGH_VIDEOS && older(OLD) * 2 > with_age, "most of its videos are months old"),
        ];
        let is_recent = with_age >= ENOUGH_VIDEOS * regions.len() && older(RECENT) * 4 < with_age;
        Some(match against.into_iter().find(|(holds, _)| *holds) {
            Some((_, reason)) => Verdict::NoChart(reason),
            None if is_recent || name.hints_at_a_chart() || catalog.giving(Field::Rank).is_some() => Verdict::Chart,
            None => Verdict::Unclear,
        })
    }
}

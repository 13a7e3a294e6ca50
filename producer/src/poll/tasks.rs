//! The calls that each task makes, and the observations that come of them.

use std::collections::{BTreeSet, HashMap};

use serde_json::Value;
use tubeflow_events::{
    Category, ChartPosition, DeclaredLanguage, Fact, Observation, Rank, Region, SideFact, Time, VideoId,
};

use super::api::{Api, Failure};
use super::pages::{PAGE, Pages, items};
use super::state::State;
use super::targets::Task;
use super::uploads::Uploads;
use super::{Poller, quota};
use crate::Event;
use crate::formats::{Catalog, Content, Context, categories, json};
use crate::outlet::Batcher;

/// A chart has at most 200 videos.
pub const CHART_PAGES: u32 = 4;
const PARTS: &str = "snippet,contentDetails,statistics";

pub struct Tasks<'a> {
    poller: &'a Poller,
    api: &'a Api<'a>,
    batcher: &'a Batcher<'a>,
    pub state: &'a mut State,
    /// The charts that do not exist, and when to ask again.
    missing_charts: HashMap<(Region, u32), Time>,
    /// The targets of links in the descriptions of found videos, still to be followed.
    linked: BTreeSet<VideoId>,
    catalog: Catalog<'static>,
    records: i64,
}

/// A video's place on the chart of a category, or of `All`.
type Place = (Category, Rank);

impl<'a> Tasks<'a> {
    pub fn new(poller: &'a Poller, api: &'a Api<'a>, batcher: &'a Batcher<'a>, state: &'a mut State) -> Self {
        let (missing_charts, linked) = Default::default();
        Self { poller, api, batcher, state, missing_charts, linked, catalog: Catalog::new(&[]), records: 0 }
    }

    pub fn run(&mut self, task: &Task) -> Result<(), Failure> {
        let outcome = match *task {
            Task::Charts(region) => self.charts(region),
            Task::Search(text) => self.search(text),
            Task::Channel(channel) => self.channel(channel),
            Task::Videos => self.named_videos(),
        };
        let outcome = outcome.and_then(|()| self.follow_links());
        self.batcher.flush(false);
        outcome
    }

    pub fn read_again(&mut self, videos: &[VideoId]) -> Result<(), Failure> {
        let outcome = self.fetch(videos).map(drop);
        // Links are followed one step, from what a task has found.
        self.linked.clear();
        self.batcher.flush(false);
        outcome
    }

    /// All of a region's charts get one time, so that a video on two of them has one reading.
    fn charts(&mut self, region: Region) -> Result<(), Failure> {
        let at = self.api.now();
        let mut outcome = Ok(());
        for category in std::iter::once(0).chain(self.poller.targets.chart_categories.iter().copied()) {
            if self.missing_charts.get(&(region, category)).is_some_and(|&until| at < until) {
                continue;
            }
            match self.chart(region, category, at) {
                Err(Failure::Missing(cause)) if category != 0 => {
                    if self.missing_charts.insert((region, category), quota::next_reset(at)).is_none() {
                        self.api
                            .outlet
                            .report(Event::Notice(format!("{region} has no chart for category {category}: {cause}")));
                    }
                }
                Err(failure @ (Failure::Missing(_) | Failure::Unavailable(_))) => outcome = Err(failure),
                other => other?,
            }
        }
        outcome
    }

    /// Category 0 is the overall chart.
    fn chart(&mut self, region: Region, category: u32, at: Time) -> Result<(), Failure> {
        let mut parameters =
            vec![("part", PARTS.into()), ("chart", "mostPopular".into()), ("regionCode", region.to_string())];
        parameters.extend((category != 0).then(|| ("videoCategoryId", category.to_string())));
        let by_number = || Category::new(&category.to_string());
        let name = categories::name(category.into()).map_or_else(by_number, Category::new);
        let (chart, mut rank) = (name.filter(|_| category != 0).unwrap_or(Category::ALL), 0);
        // More pages than a chart should have, in case it grows.
        let mut pages = Pages::new("videos", parameters, 5 * CHART_PAGES);
        while let Some(reply) = pages.next(self.api)? {
            for item in items(&reply) {
                if let Some(video) = id_at(item, "/id") {
                    self.state.watchlist.found(video, region, at);
                }
                rank += 1;
                self.observe(item, &[region], at, Rank::new(rank).map(|rank| (chart, rank)));
            }
        }
        Ok(())
    }

    fn search(&mut self, text: &str) -> Result<(), Failure> {
        let targets = &self.poller.targets;
        let options = [
            ("order", targets.search.order.map(str::to_owned)),
            ("relevanceLanguage", targets.search.language.clone()),
            ("regionCode", targets.region.map(|region| region.to_string())),
            ("publishedAfter", targets.search.published_after.map(|time| time.to_string())),
            ("publishedBefore", targets.search.published_before.map(|time| time.to_string())),
        ];
        let mut parameters = vec![("part", "snippet".into()), ("type", "video".into()), ("q", text.to_owned())];
        parameters.extend(options.into_iter().filter_map(|(name, value)| Some((name, value?))));
        // Only the ids are used: a result's title is escaped, and its description cut short.
        let mut pages = Pages::new("search", parameters, targets.pages);
        while let Some(reply) = pages.next(self.api)? {
            self.read_new(&ids_at(&reply, "/id/videoId"))?;
        }
        Ok(())
    }

    fn channel(&mut self, channel: &str) -> Result<(), Failure> {
        let mut uploads = match self.state.channels.remove(channel) {
            Some(uploads) => uploads,
            None => Uploads::of(self.playlist(channel)?),
        };
        let outcome = self.read_uploads(channel, &mut uploads);
        self.state.channels.insert(channel.to_owned(), uploads);
        outcome
    }

    /// The id of the playlist of a channel's uploads.
    fn playlist(&self, channel: &str) -> Result<String, Failure> {
        let filter = if channel.starts_with('@') { "forHandle" } else { "id" };
        let reply = self.api.list("channels", &[("part", "contentDetails".into()), (filter, channel.into())])?;
        let uploads = reply.pointer("/items/0/contentDetails/relatedPlaylists/uploads").and_then(Value::as_str);
        let no_channel = || Failure::Missing("there is no such channel; give its id or its @handle".into());
        uploads.map(str::to_owned).ok_or_else(no_channel)
    }

    /// A pass that fails is not finished, so the next one goes as far again.
    fn read_uploads(&mut self, channel: &str, uploads: &mut Uploads) -> Result<(), Failure> {
        let (now, most) = (self.api.now(), self.poller.targets.pages);
        let parameters = vec![("part", "contentDetails".into()), ("playlistId", uploads.playlist.clone())];
        let (mut pages, mut length) = (Pages::new("playlistItems", parameters, most), None);
        while let Some(reply) = pages.next(self.api)? {
            let videos = ids_at(&reply, "/contentDetails/videoId");
            length = reply["pageInfo"]["totalResults"].as_u64();
            self.read_new(&videos)?;
            if !uploads.note_page(pages.read, &videos, length, now) {
                break;
            }
        }
        if uploads.is_first_pass() && pages.is_cut_short() {
            let (read, of_all) = (most as usize * PAGE, length.map(|all| format!(" of {all}")).unwrap_or_default());
            self.api.outlet.report(Event::Notice(format!(
                "only the newest {read}{of_all} uploads of {channel} are read; a greater --pages reads more"
            )));
        }
        uploads.finish_pass(length, now);
        Ok(())
    }

    fn named_videos(&mut self) -> Result<(), Failure> {
        let targets = &self.poller.targets;
        for &video in &targets.videos {
            self.state.watchlist.found(video, targets.region.unwrap_or(Region::UNKNOWN), self.api.now());
        }
        for gone in self.fetch(&targets.videos)? {
            self.api
                .outlet
                .report(Event::Warning(format!("skipped the video {gone}: it is deleted, private or mistyped")));
        }
        Ok(())
    }

    /// The targets of links are watched under the unknown region, unless they are already watched in a real one.
    fn follow_links(&mut self) -> Result<(), Failure> {
        let (watchlist, now) = (&mut self.state.watchlist, self.api.now());
        let mut new = std::mem::take(&mut self.linked);
        new.retain(|&video| {
            watchlist.regions(video).iter().all(|&region| region == Region::UNKNOWN)
                && watchlist.found(video, Region::UNKNOWN, now)
        });
        let outcome = self.fetch(&Vec::from_iter(new)).map(drop);
        self.linked.clear();
        outcome
    }

    /// Watches these videos, and reads those that are new.
    fn read_new(&mut self, found: &[VideoId]) -> Result<(), Failure> {
        let (region, now) = (self.poller.targets.region.unwrap_or(Region::UNKNOWN), self.api.now());
        let found = BTreeSet::from_iter(found.iter().copied());
        let new: Vec<_> = found.into_iter().filter(|&video| self.state.watchlist.found(video, region, now)).collect();
        self.fetch(&new).map(drop)
    }

    /// Gives each video a reading in each region where it was found. Returns those that are gone, and forgets them.
    fn fetch(&mut self, videos: &[VideoId]) -> Result<Vec<VideoId>, Failure> {
        let mut gone = Vec::new();
        for videos in videos.chunks(PAGE) {
            let ids: Vec<_> = videos.iter().map(VideoId::to_string).collect();
            let parameters = [("part", PARTS.into()), ("id", ids.join(",")), ("maxResults", PAGE.to_string())];
            let reply = self.api.list("videos", &parameters)?;
            let at = self.api.now();
            for &video in videos {
                match items(&reply).iter().find(|item| id_at(item, "/id") == Some(video)) {
                    Some(item) => self.observe(item, &self.state.watchlist.regions(video), at, None),
                    None => gone.push(video),
                }
            }
        }
        gone.iter().for_each(|&video| self.state.watchlist.forget(video));
        Ok(gone)
    }

    fn observe(&mut self, item: &Value, regions: &[Region], at: Time, place: Option<Place>) {
        for &region in regions {
            self.records += 1;
            let context = Context { on_chart: Some(place.is_some()), ..Context::new(Some(at), region) };
            let observation = self.observation(item, &context, at);
            let views = observation.as_ref().ok().and_then(|(observation, _)| observation.fact.reading);
            if let Some(video) = id_at(item, "/id") {
                self.state.watchlist.note_reading(video, region, at, views.map(|reading| reading.counts.views.get()));
            }
            match observation {
                Ok((observation, language)) => {
                    let Observation { fact: Fact { video, source, .. }, expires_at, .. } = observation;
                    let position = place.map(|(category, rank)| ChartPosition {
                        video,
                        at,
                        source,
                        region,
                        category,
                        rank,
                        expires_at,
                    });
                    let followed = observation.fact.mentioned.iter().filter(|_| self.poller.targets.follow_links);
                    self.linked.extend(followed.flat_map(|links| links.iter()));
                    let side_facts =
                        position.map(SideFact::Position).into_iter().chain(language.map(SideFact::Language));
                    self.batcher.accept(Some(observation), side_facts);
                }
                // Rejects never expire, so they keep the id alone.
                Err(reason) => self.batcher.reject(self.records, &reason, &item["id"].to_string()),
            }
        }
    }

    fn observation(
        &mut self,
        item: &Value,
        context: &Context,
        now: Time,
    ) -> Result<(Observation, Option<DeclaredLanguage>), String> {
        let surroundings = json::Surroundings::default();
        let Some(Content::Fields(fields)) = json::content(item, &surroundings, &mut self.catalog) else {
            return Err(format!("not a video: {}", item["kind"]));
        };
        let mut observation = context.observation(&fields, self.batcher.id(), now)?;
        observation.expires_at = Some(now.plus(self.poller.keep_seconds));
        let language = Context::language(&fields, &observation);
        Ok((observation, language))
    }
}

fn ids_at(reply: &Value, pointer: &str) -> Vec<VideoId> {
    items(reply).iter().filter_map(|item| id_at(item, pointer)).collect()
}

fn id_at(item: &Value, pointer: &str) -> Option<VideoId> {
    VideoId::parse(item.pointer(pointer)?.as_str()?)
}

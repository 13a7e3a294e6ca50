//! The calls that each task makes.

use std::collections::{BTreeSet, HashMap};

use serde_json::Value;
use tubeflow_events::{Category, Rank, Region, Time, VideoId};

use super::api::{Api, Failure};
use super::pages::{CHART_PAGES, PAGE, Pages, items};
use super::quota::{self, Bucket, PerBucket};
use super::settings::Poller;
use super::state::State;
use super::targets::{Reread, Task};
use super::uploads::Uploads;
use super::videos::{PARTS, Videos, id_at};
use crate::Event;
use crate::formats::categories;

pub struct Tasks<'a> {
    poller: &'a Poller,
    api: &'a Api<'a>,
    videos: Videos<'a>,
    pub state: &'a mut State,
    started: Time,
    /// The charts that do not exist, and when to ask again.
    missing_charts: HashMap<(Region, u32), Time>,
}

impl<'a> Tasks<'a> {
    pub fn new(poller: &'a Poller, api: &'a Api<'a>, videos: Videos<'a>, state: &'a mut State) -> Self {
        Self { poller, api, videos, state, started: api.now(), missing_charts: HashMap::new() }
    }

    pub fn begin_round(&mut self) {
        self.videos.missed_in_this_round.clear();
    }

    /// The task is run `every` so many seconds. Reading videos again keeps within `spare_calls`.
    pub fn run(&mut self, task: &Task, every: i64, spare_calls: PerBucket<usize>) -> Result<(), Failure> {
        let calls = self.api.calls();
        let mut outcome = match *task {
            Task::Charts(region) => self.charts(region),
            Task::Search(text) => self.search(text),
            Task::Channel(channel) => self.channel(channel),
            Task::Videos => self.named_videos(),
            Task::Reread(what) => self.read_again(what, every, spare_calls),
            Task::ChannelCounts => self.channel_counts(),
        };
        // Links are followed one step, from what a task has found.
        if self.poller.targets.follow_links && !matches!(task, Task::Reread(_)) {
            outcome = outcome.and_then(|()| self.follow_links());
        }
        self.videos.linked.clear();
        if self.api.calls() != calls {
            self.videos.recorder.batcher.flush(false);
        }
        outcome
    }

    /// A single round reads the counts of every watched video that no other task has read, and of the resting ones
    /// that are due.
    fn read_again(&mut self, what: Reread, every: i64, spare_calls: PerBucket<usize>) -> Result<(), Failure> {
        let watchlist = &mut self.state.watchlist;
        let mut due = match what {
            Reread::Counts if self.poller.once => watchlist.unread_since(self.started, every),
            _ => watchlist.due(what, self.api.now(), every),
        };
        if what == Reread::Counts {
            return self.videos.read_counts(&due, spare_calls, watchlist);
        }
        due.truncate(spare_calls[Bucket::Units as usize].saturating_mul(PAGE));
        self.fetch(&due).map(drop)
    }

    fn channel_counts(&mut self) -> Result<(), Failure> {
        let today = self.api.now().day();
        self.state.channels_read.retain(|_, day| *day == today);
        for ids in self.state.channels_due(today).chunks(PAGE) {
            let parameters =
                [("part", "snippet,statistics".into()), ("id", ids.join(",")), ("maxResults", PAGE.to_string())];
            let reply = self.api.list("channels", &parameters)?;
            items(&reply).iter().for_each(|item| self.videos.recorder.channel(item, self.api.now()));
            self.state.channels_read.extend(ids.iter().map(|id| (id.clone(), today)));
        }
        Ok(())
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
                let place = Rank::new(rank).map(|rank| (chart, rank));
                self.videos.observe(item, (region, at, place), Reread::Texts, &mut self.state.watchlist);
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
            None => self.find_uploads(channel)?,
        };
        let outcome = self.read_uploads(channel, &mut uploads);
        self.state.channels.insert(channel.to_owned(), uploads);
        outcome
    }

    fn find_uploads(&self, channel: &str) -> Result<Uploads, Failure> {
        let filter = if channel.starts_with('@') { "forHandle" } else { "id" };
        let reply = self.api.list("channels", &[("part", "contentDetails".into()), (filter, channel.into())])?;
        let text = |pointer| reply.pointer(pointer).and_then(Value::as_str).map(str::to_owned);
        let no_channel = || Failure::Missing("there is no such channel; give its id or its @handle".into());
        let playlist = text("/items/0/contentDetails/relatedPlaylists/uploads").ok_or_else(no_channel)?;
        Ok(Uploads::of(playlist, text("/items/0/id")))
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
        let mut new = std::mem::take(&mut self.videos.linked);
        new.retain(|&video| {
            !video.is_stand_in()
                && watchlist.regions(video).iter().all(|&region| region == Region::UNKNOWN)
                && watchlist.found(video, Region::UNKNOWN, now)
        });
        self.fetch(&Vec::from_iter(new)).map(drop)
    }

    /// Watches these videos, and reads those that are new.
    fn read_new(&mut self, found: &[VideoId]) -> Result<(), Failure> {
        let (region, now) = (self.poller.targets.region.unwrap_or(Region::UNKNOWN), self.api.now());
        let found = BTreeSet::from_iter(found.iter().copied());
        let new: Vec<_> = found.into_iter().filter(|&video| self.state.watchlist.found(video, region, now)).collect();
        self.fetch(&new).map(drop)
    }

    fn fetch(&mut self, videos: &[VideoId]) -> Result<Vec<VideoId>, Failure> {
        self.videos.fetch(videos, &mut self.state.watchlist)
    }
}

fn ids_at(reply: &Value, pointer: &str) -> Vec<VideoId> {
    items(reply).iter().filter_map(|item| id_at(item, pointer)).collect()
}

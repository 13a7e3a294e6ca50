//! All facts of one video, and the parts that are derived from them.

use std::ops::RangeBounds;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tubeflow_events::internal::{Profile, Reading, Wording};
use tubeflow_events::{Category, Counts, Day, Language, Links, Region, SourceId, Time, VideoFormat, VideoId};

use super::milestones::{self, Milestone};
use super::profile::{self, Presence, presence};
use super::readings::{END_OF_TIME, Readings};
use super::records::{Appearance, OutLinks, Sighting, Video};
use super::statements::{LinkKind, Observed, Statement};
use super::timeline::{Timeline, latest};
use crate::Diff;
use crate::operators::state::Updates;

/// A record of any of the collections in [`super::History`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Output {
    Video(Arc<Video>),
    Links(OutLinks),
    Reading((VideoId, Region, Time, Counts)),
    Latest(Sighting),
    Daily(Sighting),
    Appearance(Appearance),
    Milestone(Milestone),
}

/// One piece of what is derived from a video's facts, such as its last reading of one day in one region. A part gives
/// at most one output. The video's own state is no part, since every change derives it again. Nor is the reading that wins
/// at one time: a long epoch would have to note a part for each of its readings.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Links,
    Latest(Region),
    Daily(Region, Day),
    Appearance(SourceId),
    /// At this age in hours.
    Milestone(u32),
}

#[derive(Default, Serialize, Deserialize)]
pub struct VideoHistory {
    readings: Readings,
    links: Timeline<(SourceId, LinkKind), Links>,
    profiles: Timeline<Presence, Arc<Profile>>,
    words: Timeline<Presence, Arc<Wording>>,
    languages: Timeline<(), Language>,
    formats: Timeline<(), VideoFormat>,
    absences: Timeline<(), ()>,
}

impl VideoHistory {
    /// If the fact changes which reading wins at its region and time, the change goes to `output`.
    pub fn update(&mut self, fact: Observed, diff: Diff, output: &mut Updates<Output>) {
        let Observed { video, at, source, value } = fact;
        match value {
            Statement::Reading(reading @ Reading { region, .. }) => {
                let old = self.readings.winner(region, at);
                self.readings.update(at, source, reading, diff);
                let new = self.readings.winner(region, at);
                if old != new {
                    output.extend(old.map(|counts| (Output::Reading((video, region, at, counts)), -1)));
                    output.extend(new.map(|counts| (Output::Reading((video, region, at, counts)), 1)));
                }
            }
            Statement::Profile(profile) => self.profiles.update(profile::fields_of(&profile), at, profile, diff),
            Statement::Links((kind, links)) => self.links.update((source, kind), at, links, diff),
            Statement::Words(words) => {
                self.words.update(presence(&[words.title.is_some(), words.description.is_some()]), at, words, diff);
            }
            Statement::Language(language) => self.languages.update((), at, language, diff),
            Statement::Format(format) => self.formats.update((), at, format, diff),
            Statement::Absence => self.absences.update((), at, (), diff),
        }
    }

    /// The parts that may change when this fact comes or goes. The video's state always may, and `video` is that
    /// from before the epoch.
    pub fn parts_affected_by(&self, video: &Video, fact: &Observed) -> Vec<Part> {
        match fact.value {
            Statement::Reading(Reading { region, .. }) => {
                let mut parts =
                    vec![Part::Latest(region), Part::Daily(region, fact.at.day()), Part::Appearance(fact.source)];
                // All regions share the speeds. The parts of a region that is new in this epoch are noted already.
                let times = fact.at..=self.readings.worldwide.last_speed_affected_by(fact.at);
                for &region in &video.regions {
                    let days = self.readings.days(region, times.clone());
                    parts.extend(days.flat_map(|day| [Part::Latest(region), Part::Daily(region, day)]));
                }
                parts.extend(milestones::ages_near(video, fact.at).map(Part::Milestone));
                parts
            }
            Statement::Links(_) => vec![Part::Links, Part::Appearance(fact.source)],
            Statement::Profile(_)
            | Statement::Words(_)
            | Statement::Language(_)
            | Statement::Format(_)
            | Statement::Absence => Vec::new(),
        }
    }

    /// Whether these two states of a video give the same parts. Few of its fields are in any.
    pub fn gives_same_parts(a: &Video, b: &Video) -> bool {
        let fields = |video: &Video| {
            (video.category, video.profile.published_at, video.start(), video.format(), video.has_vanished)
        };
        fields(a) == fields(b) && a.channel_key() == b.channel_key() && a.reading.is_some() == b.reading.is_some()
    }

    /// Every part that has an output, and perhaps some more.
    pub fn all_parts(&self) -> Vec<Part> {
        let mut parts = vec![Part::Links];
        for region in self.readings.regions() {
            parts.push(Part::Latest(region));
            parts.extend(self.readings.days(region, Time(i64::MIN)..=END_OF_TIME).map(|day| Part::Daily(region, day)));
        }
        parts.extend(self.readings.sources().map(Part::Appearance));
        parts.extend(self.links.newest(..).into_iter().map(|&((source, _), ..)| Part::Appearance(source)));
        parts.sort_unstable();
        parts.dedup();
        parts.extend(milestones::AGES.map(Part::Milestone));
        parts
    }

    /// The video's current state, unless no fact shows that it exists.
    pub fn video(&self, id: VideoId) -> Option<Video> {
        if self.has_only_absences() {
            return None;
        }
        let (profile, words) = (profile::current(&self.profiles), self.words.newest(..));
        let reading = self.readings.current();
        let last_absence = self.absences.newest(..).first().map(|&&(_, at, _)| at);
        Some(Video {
            id,
            category: profile.category.unwrap_or(Category::UNKNOWN),
            profile,
            title: latest(&words, |_, words| words.title.as_ref()).map(|(_, traits)| traits.clone()),
            description: latest(&words, |_, words| words.description.as_ref()).cloned(),
            declared_language: latest(&self.languages.newest(..), |_, &language| Some(language)),
            stated_format: latest(&self.formats.newest(..), |_, &format| Some(format)),
            reading,
            regions: self.readings.regions(),
            chart_run: self.readings.chart_run().map(Box::new),
            has_vanished: last_absence > reading.map(|(at, _)| at),
        })
    }

    pub fn derive(&self, video: &Video, part: Part) -> Option<Output> {
        match part {
            Part::Links => {
                let category = video.reading.and(Some(video.category));
                Some(Output::Links(OutLinks { video: video.id, category, targets: self.links_in(video.id, ..)? }))
            }
            Part::Latest(region) => {
                let sighting = self.readings.sighting(video, region, END_OF_TIME)?;
                Some(Output::Latest(Sighting { speed: sighting.speed.filter(|_| !video.has_vanished), ..sighting }))
            }
            Part::Daily(region, day) => {
                let sighting = self.readings.sighting(video, region, day.start().plus(Time::DAY - 1));
                sighting.filter(|sighting| sighting.at.day() == day).map(Output::Daily)
            }
            Part::Appearance(source) => {
                let readings = self.readings.span_in(source);
                let links = self.links_in(video.id, (source, LinkKind::Related)..=(source, LinkKind::Mentioned));
                let links = links.map_or(0, |links| links.len() as u32);
                let channel_key = readings.and(video.channel_key()).cloned();
                (readings.is_some() || links > 0).then_some(Output::Appearance(Appearance {
                    source,
                    channel_key,
                    readings,
                    links,
                }))
            }
            Part::Milestone(age) => milestones::at_age(video, &self.readings, age).map(Output::Milestone),
        }
    }

    pub fn longest_list(&self) -> usize {
        let Self { readings, links, profiles, words, languages, formats, absences } = self;
        let of_descriptions = [profiles.distinct(), words.distinct(), languages.distinct(), formats.distinct()];
        of_descriptions.into_iter().fold(readings.distinct().max(links.distinct()).max(absences.distinct()), usize::max)
    }

    pub fn pack_blocks(&mut self) {
        self.readings.pack_blocks();
        self.links.pack_blocks();
        self.profiles.pack_blocks();
        self.words.pack_blocks();
        self.languages.pack_blocks();
        self.formats.pack_blocks();
        self.absences.pack_blocks();
    }

    pub fn is_empty(&self) -> bool {
        self.has_only_absences() && self.absences.is_empty()
    }

    fn has_only_absences(&self) -> bool {
        self.readings.is_empty()
            && self.profiles.is_empty()
            && self.links.is_empty()
            && self.words.is_empty()
            && self.languages.is_empty()
            && self.formats.is_empty()
    }

    /// The latest related list and the latest description's links together, unless there are none.
    fn links_in(&self, id: VideoId, sources: impl RangeBounds<(SourceId, LinkKind)>) -> Option<Links> {
        let newest = self.links.newest(sources);
        let of_kind = |wanted| latest(&newest, |&(_, kind), links| (kind == wanted).then_some(links));
        match [LinkKind::Related, LinkKind::Mentioned].map(|kind| of_kind(kind).filter(|links| !links.is_empty())) {
            [Some(related), Some(mentioned)] => Some(Links::new(id, [&related[..], mentioned].concat())),
            [related, mentioned] => related.or(mentioned).cloned(),
        }
    }
}

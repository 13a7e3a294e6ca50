//! Tells a new story from one that has been told. Days are counted from 1970.
//!
//! A story is known by its videos and its marks. A mark is the digest of one of its terms, or of a word of one, and so
//! outlasts the expiry of the text.

use std::collections::BTreeSet;

use serde::Serialize;
use tubeflow_events::Time;

/// A subject that comes back after more quiet days than this is a new story, as a team's next match is.
const QUIET_DAYS: i32 = 2;
/// A phrase of two words gives this many marks, so stories that share one have the same subject.
const PHRASE_MARKS: usize = 3;
/// A later day that is this many times as big is a new story, as the launch is after a rumour.
const LEAP: f64 = 4.0;
/// A video is told once, although it reaches other regions' charts for weeks.
pub const VIDEO_MEMORY_DAYS: i32 = 30;
/// A day's most alerts at the default sensitivity. Each group has its own, so that fast videos crowd out no topic.
const MOST_TOPICS: f64 = 6.0;
const MOST_VIDEOS: f64 = 4.0;

/// What may become a row of `facts.alerts`.
#[derive(Clone, Default, Serialize)]
pub struct Story {
    pub at: i64,
    /// The day on which it happened, which may be before `at`.
    pub day: i32,
    pub kind: String,
    pub subject: String,
    pub summary: String,
    pub region: String,
    pub category: String,
    pub video_id: String,
    pub page: String,
    /// That of its strongest term. A story about a single video has no marks.
    pub main_mark: Option<String>,
    pub marks: BTreeSet<String>,
    pub videos: BTreeSet<String>,
    /// A topic's score, or the channels of a watched term.
    pub size: f64,
    /// The setting under which it was found.
    pub sensitivity: f64,
}

/// A story that has been told, with all that has been added to it since.
#[derive(Serialize)]
pub struct Told {
    /// `None` until it is stored.
    pub id: Option<i64>,
    pub raised_on: i32,
    pub kind: String,
    pub main_mark: Option<String>,
    pub marks: BTreeSet<String>,
    pub videos: BTreeSet<String>,
    pub last_day: i32,
    pub size: f64,
    pub is_extended: bool,
}

pub struct Log {
    told: Vec<Told>,
    /// In the order of those in `told` that have no id.
    new: Vec<Story>,
    sensitivity: f64,
}

impl Log {
    pub fn new(told: Vec<Told>, sensitivity: f64) -> Self {
        Self { told, new: Vec::new(), sensitivity }
    }

    /// Give it the most important story first. One for which the day has no room may be told on the next.
    pub fn consider(&mut self, story: Story) {
        if let Some(told) = self.told.iter_mut().find(|told| told.includes(&story)) {
            return told.extend(story);
        }
        let (raised_on, most) = (Time(story.at).day().0, daily_limit(&story.kind));
        let today = self.told.iter().filter(|told| told.raised_on == raised_on && daily_limit(&told.kind) == most);
        if most.is_none_or(|most| (today.count() as f64) < most * self.sensitivity) {
            let Story { kind, main_mark, marks, videos, day: last_day, size, .. } = story.clone();
            self.told.push(Told {
                id: None,
                raised_on,
                kind,
                main_mark,
                marks,
                videos,
                last_day,
                size,
                is_extended: false,
            });
            self.new.push(story);
        }
    }

    /// The alerts to add, and the stored ones whose stories have grown.
    pub fn into_changes(self) -> (Vec<Story>, Vec<Told>) {
        let (new, stored): (Vec<_>, Vec<_>) = self.told.into_iter().partition(|told| told.id.is_none());
        let whole = |(story, told): (Story, Told)| Story {
            marks: told.marks,
            videos: told.videos,
            day: told.last_day,
            size: told.size,
            ..story
        };
        (
            self.new.into_iter().zip(new).map(whole).collect(),
            stored.into_iter().filter(|told| told.is_extended).collect(),
        )
    }
}

/// What the user has asked to watch is never held back.
fn daily_limit(kind: &str) -> Option<f64> {
    match kind {
        "watched" => None,
        "rising_topic" => Some(MOST_TOPICS),
        _ => Some(MOST_VIDEOS),
    }
}

impl Told {
    /// One shared video or one lesser word does not make one story, or a round-up of two events would silence the second.
    fn includes(&self, story: &Story) -> bool {
        // The second distance is for older data that is played later, which may end before the told story began.
        let days_apart = (story.day - self.last_day).max(self.raised_on - QUIET_DAYS - story.day);
        let has_its_subject = story.main_mark.as_ref().is_some_and(|mark| self.marks.contains(mark))
            || self.main_mark.as_ref().is_some_and(|mark| story.marks.contains(mark))
            || story.marks.intersection(&self.marks).count() >= PHRASE_MARKS;
        let is_leap = story.day > self.last_day && story.size > LEAP * self.size;
        let shared = story.videos.intersection(&self.videos).count();
        let has_its_videos = shared > 0 && (3 * shared >= story.videos.len() || self.videos.contains(&story.video_id));
        days_apart <= QUIET_DAYS && has_its_subject && !is_leap || days_apart <= VIDEO_MEMORY_DAYS && has_its_videos
    }

    fn extend(&mut self, story: Story) {
        let extent = |told: &Self| (told.marks.len(), told.videos.len(), told.last_day, told.size);
        let before = extent(self);
        self.size = self.size.max(story.size);
        // A video that stays fast for weeks does not keep the subject in the news.
        if !story.marks.is_empty() {
            self.last_day = self.last_day.max(story.day);
        }
        self.marks.extend(story.marks);
        self.videos.extend(story.videos);
        self.is_extended |= extent(self) != before;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each letter of `marks` and of `videos` is one. The first of each is the main one.
    fn story(kind: &str, day: i32, marks: &str, videos: &str) -> Story {
        let main_mark = marks.chars().next().map(String::from);
        let [marks, set] = [marks, videos].map(|letters| letters.chars().map(String::from).collect());
        let (at, video_id) = (i64::from(day) * Time::DAY, videos.chars().take(1).collect());
        Story { at, day, kind: kind.into(), video_id, main_mark, marks, videos: set, ..Story::default() }
    }

    fn told(sensitivity: f64, stories: impl IntoIterator<Item = Story>) -> String {
        let mut log = Log::new(Vec::new(), sensitivity);
        stories.into_iter().for_each(|story| log.consider(story));
        log.into_changes().0.into_iter().map(|story| story.video_id).collect()
    }

    #[test]
    fn a_subject_is_told_again_only_after_it_has_been_quiet() {
        let days = [(10, "a"), (12, "b"), (14, "c"), (17, "d")];
        assert_eq!(told(1.0, days.map(|(day, video)| story("rising_topic", day, "t", video))), "ad");
    }

    #[test]
    fn a_small_story_does_not_silence_a_far_bigger_one_on_a_later_day() {
        let days = [(10, "a", 1.0), (10, "b", 5.0), (11, "c", 9.0), (12, "d", 40.0), (13, "e", 50.0)];
        assert_eq!(told(1.0, days.map(|(day, video, size)| Story { size, ..story("watched", day, "t", video) })), "ad");
    }

    #[test]
    fn topics_are_one_story_if_one_has_the_others_main_term_or_they_share_a_phrase() {
        let topics = [("pqrs", "a"), ("q", "b"), ("tp", "c"), ("uqrs", "d"), ("vs", "e")];
        assert_eq!(told(1.0, topics.map(|(marks, video)| story("rising_topic", 10, marks, video))), "ae");
    }

    #[test]
    fn a_story_takes_in_its_videos_and_their_topics_but_not_a_topic_that_only_touches_it() {
        let stories = [
            story("rising_topic", 10, "t", "abcd"),
            story("new_leader", 20, "", "c"),
            story("rising_topic", 10, "u", "ecd"),
            story("rising_topic", 11, "v", "fghia"),
        ];
        assert_eq!(told(1.0, stories), "af");
    }

    #[test]
    fn a_day_has_a_limit_that_grows_with_the_sensitivity_and_spares_what_is_watched() {
        let many = |kind| ('a'..='t').map(move |video| story(kind, 10, &video.to_string(), &video.to_string()));
        assert_eq!([0.5, 1.0, 2.0].map(|sensitivity| told(sensitivity, many("breakout")).len()), [2, 4, 8]);
        assert_eq!(told(1.0, many("breakout").take(9).chain(many("rising_topic").skip(9))).len(), 10);
        assert_eq!(told(0.0, many("watched")).len(), 20);
    }
}

//! Tells news from what has been told. Days are counted from 1970.
//!
//! An alert is known by its videos, which for a topic are those of its story. A watched text and a surge also have a mark,
//! which is a digest and so outlasts the expiry of the text.

use std::collections::BTreeSet;

use serde::Serialize;
use tubeflow_events::Time;

/// A subject that comes back after more quiet days than this is news again.
const QUIET_DAYS: i32 = 2;
/// A later day that is this many times as big is news again, as the launch is after a rumour.
const LEAP: f64 = 4.0;
/// A video is told once, although it reaches other regions' charts for weeks.
pub const VIDEO_MEMORY_DAYS: i32 = 30;
/// A day's most alerts at the default sensitivity. Each group has its own, so that fast videos crowd out no topic.
const MOST_TOPICS: f64 = 6.0;
const MOST_VIDEOS: f64 = 4.0;

/// What may become a row of `facts.alerts`.
#[derive(Clone, Default, Serialize)]
pub struct Candidate {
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
    /// It is also the only one of `marks`.
    pub main_mark: Option<String>,
    pub marks: BTreeSet<String>,
    pub videos: BTreeSet<String>,
    /// A topic's score, or the channels of a watched term.
    pub size: f64,
    /// The setting under which it was found.
    pub sensitivity: f64,
}

/// An alert that has been raised, with all that has been added to it since.
#[derive(Serialize)]
pub struct Told {
    /// `None` until it is stored.
    pub id: Option<i64>,
    pub raised_on: i32,
    pub kind: String,
    pub marks: BTreeSet<String>,
    pub videos: BTreeSet<String>,
    pub last_day: i32,
    pub size: f64,
    pub is_extended: bool,
}

pub struct Log {
    told: Vec<Told>,
    /// In the order of those in `told` that have no id.
    new: Vec<Candidate>,
    sensitivity: f64,
}

impl Log {
    pub fn new(told: Vec<Told>, sensitivity: f64) -> Self {
        Self { told, new: Vec::new(), sensitivity }
    }

    /// Give it the most important candidate first. One for which the day has no room may be told on the next.
    pub fn consider(&mut self, candidate: Candidate) {
        if let Some(told) = self.told.iter_mut().find(|told| told.includes(&candidate)) {
            return told.extend(candidate);
        }
        let (raised_on, most) = (Time(candidate.at).day().0, daily_limit(&candidate.kind));
        let today = self.told.iter().filter(|told| told.raised_on == raised_on && daily_limit(&told.kind) == most);
        if most.is_none_or(|most| (today.count() as f64) < most * self.sensitivity) {
            let Candidate { kind, marks, videos, day: last_day, size, .. } = candidate.clone();
            self.told.push(Told { id: None, raised_on, kind, marks, videos, last_day, size, is_extended: false });
            self.new.push(candidate);
        }
    }

    /// The alerts to add, and the stored ones that have taken in more.
    pub fn into_changes(self) -> (Vec<Candidate>, Vec<Told>) {
        let (new, stored): (Vec<_>, Vec<_>) = self.told.into_iter().partition(|told| told.id.is_none());
        let whole = |(candidate, told): (Candidate, Told)| Candidate {
            marks: told.marks,
            videos: told.videos,
            day: told.last_day,
            size: told.size,
            ..candidate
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
    /// A video is in only one story, so two topics that share one are the same news. One fast video does not silence a story.
    fn includes(&self, candidate: &Candidate) -> bool {
        // The second distance is for older data that is played later, which may end before the told news began.
        let days_apart = (candidate.day - self.last_day).max(self.raised_on - QUIET_DAYS - candidate.day);
        let has_its_subject = !candidate.marks.is_disjoint(&self.marks);
        let is_leap = candidate.day > self.last_day && candidate.size > LEAP * self.size;
        let shared = candidate.videos.intersection(&self.videos).count();
        let are_topics = [&self.kind, &candidate.kind] == ["rising_topic"; 2];
        let has_its_videos = shared > 0
            && (are_topics || 3 * shared >= candidate.videos.len() || self.videos.contains(&candidate.video_id));
        days_apart <= QUIET_DAYS && has_its_subject && !is_leap || days_apart <= VIDEO_MEMORY_DAYS && has_its_videos
    }

    fn extend(&mut self, candidate: Candidate) {
        let extent = |told: &Self| (told.marks.len(), told.videos.len(), told.last_day, told.size);
        let before = extent(self);
        self.size = self.size.max(candidate.size);
        // A video that stays fast for weeks does not keep the subject in the news.
        if !candidate.marks.is_empty() {
            self.last_day = self.last_day.max(candidate.day);
        }
        self.marks.extend(candidate.marks);
        self.videos.extend(candidate.videos);
        self.is_extended |= extent(self) != before;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each letter of `marks` and of `videos` is one. The first of each is the main one.
    fn candidate(kind: &str, day: i32, marks: &str, videos: &str) -> Candidate {
        let main_mark = marks.chars().next().map(String::from);
        let [marks, set] = [marks, videos].map(|letters| letters.chars().map(String::from).collect());
        let (at, video_id) = (i64::from(day) * Time::DAY, videos.chars().take(1).collect());
        Candidate { at, day, kind: kind.into(), video_id, main_mark, marks, videos: set, ..Candidate::default() }
    }

    fn told(sensitivity: f64, candidates: impl IntoIterator<Item = Candidate>) -> String {
        let mut log = Log::new(Vec::new(), sensitivity);
        candidates.into_iter().for_each(|candidate| log.consider(candidate));
        log.into_changes().0.into_iter().map(|candidate| candidate.video_id).collect()
    }

    #[test]
    fn a_subject_is_told_again_only_after_it_has_been_quiet() {
        let days = [(10, "a"), (12, "b"), (14, "c"), (17, "d")];
        assert_eq!(told(1.0, days.map(|(day, video)| candidate("watched", day, "t", video))), "ad");
    }

    #[test]
    fn small_news_does_not_silence_a_far_bigger_one_on_a_later_day() {
        let days = [(10, "a", 1.0), (10, "b", 5.0), (11, "c", 9.0), (12, "d", 40.0), (13, "e", 50.0)];
        assert_eq!(
            told(1.0, days.map(|(day, video, size)| Candidate { size, ..candidate("watched", day, "t", video) })),
            "ad"
        );
    }

    #[test]
    fn a_story_is_told_once_however_it_grows_and_takes_in_its_videos_but_one_fast_video_does_not_silence_it() {
        let candidates = [
            candidate("rising_topic", 10, "", "abcd"),
            candidate("new_leader", 20, "", "c"),
            candidate("rising_topic", 11, "", "efghia"),
            candidate("breakout", 12, "", "n"),
            candidate("rising_topic", 12, "", "jklmn"),
        ];
        assert_eq!(told(1.0, candidates), "anj");
    }

    #[test]
    fn a_day_has_a_limit_that_grows_with_the_sensitivity_and_spares_what_is_watched() {
        let many = |kind| ('a'..='t').map(move |video| candidate(kind, 10, &video.to_string(), &video.to_string()));
        assert_eq!([0.5, 1.0, 2.0].map(|sensitivity| told(sensitivity, many("breakout")).len()), [2, 4, 8]);
        assert_eq!(told(1.0, many("breakout").take(9).chain(many("rising_topic").skip(9))).len(), 10);
        assert_eq!(told(0.0, many("watched")).len(), 20);
    }
}

//! What a study asks for. All its conditions must hold, and one with several values holds if any of them does.

use tubeflow_events::internal::{Fact, Observation};
use tubeflow_events::{Day, Region};
use tubeflow_text::internal::search_phrases;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Conditions {
    /// Patterns of names or paths.
    pub sources: Vec<String>,
    /// Of observation. Both are included.
    pub first_day: Option<Day>,
    pub last_day: Option<Day>,
    pub regions: Vec<String>,
    pub categories: Vec<String>,
    /// Ids, names or handles.
    pub channels: Vec<String>,
    /// Each is a search, all of whose words must be in the title or the tags.
    pub words: Vec<String>,
}

impl Conditions {
    /// Whether a fact's place in the study depends on other facts about its video or its channel.
    pub fn chooses_videos(&self) -> bool {
        self.regions.len() + self.categories.len() + self.channels.len() + self.words.len() > 0
    }

    /// Such a study has its channels' own counts also before any of their videos is known.
    pub(crate) fn chooses_only_by_channel(&self) -> bool {
        !self.channels.is_empty() && self.regions.len() + self.categories.len() + self.words.len() == 0
    }

    pub(crate) fn has_region(&self, region: Region) -> bool {
        self.regions.is_empty() || self.regions.iter().any(|wanted| wanted == region.as_str())
    }

    /// What the days and the regions leave of a fact. An observation from another region keeps all but its reading.
    pub(crate) fn cut(&self, fact: &Fact) -> Option<Fact> {
        let day = fact.at().day();
        if self.first_day.is_some_and(|first| day < first) || self.last_day.is_some_and(|last| day > last) {
            return None;
        }
        let mut fact = fact.clone();
        match &mut fact {
            Fact::Position(position) if !self.has_region(position.region) => return None,
            Fact::Observation(Observation { reading, .. }) => {
                *reading = reading.filter(|of| self.has_region(of.region))
            }
            _ => {}
        }
        Some(fact)
    }
}

/// A channel's current id and name.
#[derive(Clone, Copy, Default)]
pub(crate) struct Channel<'a> {
    pub id: Option<&'a str>,
    pub name: Option<&'a str>,
}

/// A video's current state, by all facts and not only by those of one study.
#[derive(Default)]
pub(crate) struct VideoState<'a> {
    pub category: Option<&'a str>,
    pub channel: Channel<'a>,
    /// The search words of its title and its tags.
    pub words: &'a str,
}

/// The conditions on a video's state, in the form in which they are compared.
pub(crate) struct Criteria {
    categories: Vec<String>,
    /// Each as it was given, and in small letters.
    channels: foldhash::HashSet<String>,
    /// As `as_handle` gives them.
    handles: foldhash::HashSet<String>,
    searches: Vec<Vec<String>>,
}

impl Criteria {
    pub fn of(Conditions { categories, channels, words, .. }: &Conditions) -> Self {
        Self {
            categories: categories.iter().map(|category| category.to_lowercase()).collect(),
            channels: channels.iter().flat_map(|channel| [channel.clone(), channel.to_lowercase()]).collect(),
            handles: channels
                .iter()
                .filter(|channel| channel.starts_with('@'))
                .map(|handle| as_handle(handle))
                .collect(),
            searches: words.iter().map(|search| search_phrases(search)).collect(),
        }
    }

    pub fn fit(&self, VideoState { category, channel, words }: &VideoState) -> bool {
        let has_words = |phrases: &Vec<String>| phrases.iter().all(|phrase| words.contains(phrase));
        (self.categories.is_empty() || category.is_some_and(|name| self.categories.contains(&name.to_lowercase())))
            && (self.channels.is_empty() || self.name(*channel))
            && (self.searches.is_empty() || self.searches.iter().any(has_words))
    }

    pub fn name(&self, Channel { id, name }: Channel) -> bool {
        let is_named =
            |name: &str| self.channels.contains(&name.to_lowercase()) || self.handles.contains(&as_handle(name));
        id.is_some_and(|id| self.channels.contains(id)) || name.is_some_and(is_named)
    }
}

/// Handles are not stored, and most are the channel's name without its spaces and punctuation.
fn as_handle(name: &str) -> String {
    name.to_lowercase().replace(|sign: char| sign.is_whitespace() || sign.is_ascii_punctuation(), "")
}

#[cfg(test)]
mod tests {
    use tubeflow_text::search_words;

    use super::*;

    #[test]
    fn all_conditions_must_hold_and_any_value_of_each() {
        let list = |values: &[&str]| Vec::from_iter(values.iter().map(|value| value.to_string()));
        let criteria = Criteria::of(&Conditions {
            categories: list(&["music", "Comedy"]),
            channels: list(&["UCa", "@OrbitLab", "ÉCOLE"]),
            words: list(&["red moon", "\"big comet\""]),
            ..Conditions::default()
        });
        let fits = |category, id, name, title| {
            let (channel, words) = (Channel { id: Some(id), name: Some(name) }, &search_words(title));
            criteria.fit(&VideoState { category: Some(category), channel, words })
        };
        assert!(fits("Music", "UCa", "Ann", "The Moon is red"));
        assert!(fits("Comedy", "UCb", "Orbit Lab", "A big comet!") && fits("Music", "UCb", "école", "big comet"));
        assert!(!fits("Sport", "UCa", "Ann", "red moon") && !fits("Music", "UCA", "Ann", "red moon"));
        assert!(!fits("Music", "UCa", "Ann", "The comet is big") && !fits("Music", "UCa", "Ann", "red moons"));
    }
}

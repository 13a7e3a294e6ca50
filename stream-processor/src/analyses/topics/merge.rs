//! Scores one list's rising terms, merges those that name one subject, and ranks the topics.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use compact_str::CompactString;
use foldhash::HashMap;
use ordered_float::OrderedFloat;
use tubeflow_events::{VideoId, bare_spelling};

use super::{Evidence, Expected, LEAST_CHANNELS, Signature, Term, Upload};

const LIST_LENGTH: usize = 10;
const LEAST_SCORE: f64 = 5.0;
/// Everyday words swing more than chance would have it, so each expected channel raises the least score by this much.
const SCORE_PER_EXPECTED: f64 = 1.5;
/// A few channels share some single word by chance on every day. A topic of one word therefore needs this many.
const LEAST_CHANNELS_FOR_ONE_WORD: usize = 5;
/// Below this strength, an everyday word may have risen by chance, or for several reasons at once.
const STRENGTH_OF_A_LONE_WORD: f64 = 12.0;
const LEADING_TERMS: usize = 3;
/// With this many channels, a topic's score is its strongest term's. It grows with the root of their number.
const PLAIN_BREADTH: f64 = 4.0;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Topic {
    /// Its leading terms, between commas.
    pub name: CompactString,
    /// The strongest.
    pub term: Term,
    pub channels: u32,
    pub expected: OrderedFloat<f64>,
    pub score: OrderedFloat<f64>,
    /// Those that have the strongest or a leading term, each with whether its title has the strongest.
    pub videos: Vec<(VideoId, bool)>,
    pub signature: Signature,
}

struct Rising<'a> {
    term: &'a str,
    spelling: String,
    expected: f64,
    is_everyday: bool,
    channels: BTreeSet<&'a str>,
    /// Each with whether its title has the term.
    uploads: Vec<(&'a Upload, bool)>,
    strength: f64,
}

/// Takes the evidence in order, and gives the best topics first.
pub fn ranking(evidence: &[&Evidence]) -> Vec<Topic> {
    let mut terms = rising_terms(evidence);
    terms.sort_by_key(|rising| (Reverse(OrderedFloat(rising.strength)), Reverse(rising.term.len()), rising.term));
    let mut subjects: Vec<Subject> = Vec::new();
    for rising in terms.iter().filter(|rising| !rising.is_loose_among(&terms)) {
        let place = subjects.iter().position(|subject| subject.is_named_by(rising)).unwrap_or(subjects.len());
        subjects.resize_with(subjects.len().max(place + 1), Subject::default);
        subjects[place].terms.push(rising);
        subjects[place].videos.extend(rising.videos());
    }
    let mut topics: Vec<_> = subjects.iter().filter_map(Subject::topic).collect();
    topics.sort_by_key(|topic| Reverse(topic.score));
    topics.truncate(LIST_LENGTH);
    topics
}

/// The evidence has all terms before the first upload.
fn rising_terms<'a>(evidence: &[&'a Evidence]) -> Vec<Rising<'a>> {
    let mut uses = HashMap::default();
    for entry in evidence {
        match entry {
            Evidence::Rising(term, usual) => drop(uses.insert(term.as_str(), (*usual, Vec::new()))),
            Evidence::Upload(upload) => {
                for (term, is_in_title) in upload.terms.iter() {
                    uses.entry(term).and_modify(|(_, uploads)| uploads.push((&**upload, is_in_title)));
                }
            }
        }
    }
    uses.into_iter().filter_map(|(term, (usual, uploads))| Rising::of(term, usual, uploads)).collect()
}

impl<'a> Rising<'a> {
    /// `None` if its weighted channels are no more than was expected.
    fn of(term: &'a str, usual: Expected, uploads: Vec<(&'a Upload, bool)>) -> Option<Self> {
        let (weight, expected) = (weighted_channels(&uploads), usual.channels.0);
        (weight > expected).then(|| Self {
            term,
            spelling: bare_spelling(term),
            expected,
            is_everyday: usual.is_everyday,
            channels: uploads.iter().map(|(upload, _)| upload.channel.as_str()).collect(),
            uploads,
            // The log-likelihood ratio of a Poisson count.
            strength: weight * (weight / expected).ln() - (weight - expected),
        })
    }

    fn is_everyday_word(&self) -> bool {
        self.is_everyday && !self.term.contains(' ')
    }

    /// Whether it is a word such as `cup`, whose channels have no one subject: either they fall into groups that each have a
    /// rising phrase of their own, or it is weak and they share nothing else. Another everyday word proves less than other terms.
    fn is_loose_among(&self, terms: &[Rising]) -> bool {
        if !self.is_everyday_word() {
            return false;
        }
        let (all, is_weak) = (self.channels.len(), self.strength < STRENGTH_OF_A_LONE_WORD);
        let (mut most_shared, mut is_tied) = (0, false);
        let (mut groups, mut grouped) = (0, BTreeSet::new());
        for other in terms.iter().filter(|other| other.spelling != self.spelling) {
            let shared = &self.channels & &other.channels;
            most_shared = most_shared.max(shared.len());
            is_tied |= if other.is_everyday_word() { 4 * shared.len() >= 3 * all } else { 2 * shared.len() >= all };
            let is_group = shared.len() >= LEAST_CHANNELS as usize && 5 * shared.len() >= all;
            if is_group && other.term.contains(' ') && shared.is_disjoint(&grouped) {
                groups += 1;
                grouped.extend(shared);
            }
        }
        let is_split = groups >= if is_weak { 2 } else { 3 } && 3 * most_shared < 2 * all;
        is_split || is_weak && !is_tied
    }

    fn videos(&self) -> impl Iterator<Item = VideoId> {
        self.uploads.iter().map(|(upload, _)| upload.video)
    }

    fn shares_a_third_with(&self, videos: &BTreeSet<VideoId>) -> bool {
        3 * self.videos().filter(|video| videos.contains(video)).count() >= self.uploads.len()
    }

    /// Whether each of its words is in one of these terms.
    fn is_said_by<'b>(&self, others: impl Iterator<Item = &'b Rising<'b>> + Clone) -> bool {
        self.term.split(' ').map(bare_spelling).all(|word| others.clone().any(|other| other.spelling.contains(&word)))
    }
}

/// A channel that has the term in no title counts two thirds. A distributor posts one trailer on its channels in many
/// countries, so all but one channel of a brand count a third of that.
fn weighted_channels(uploads: &[(&Upload, bool)]) -> f64 {
    let mut channels = BTreeMap::new();
    for &(upload, is_in_title) in uploads {
        let best = channels.entry(&upload.channel).or_default();
        *best = (is_in_title, upload.brand.as_ref()).max(*best);
    }
    let mut channels: Vec<_> = channels.into_values().collect();
    channels.sort_unstable_by(|a, b| b.cmp(a));
    let mut brands = BTreeSet::new();
    let ninths = channels.into_iter().map(|(is_in_title, brand)| {
        let is_independent = brand.is_none_or(|brand| brands.insert(brand));
        (if is_in_title { 3 } else { 2 }) * (if is_independent { 3 } else { 1 })
    });
    f64::from(ninths.sum::<u32>()) / 9.0
}

/// The terms that name one subject, the strongest first, and all of their videos.
#[derive(Default)]
struct Subject<'a> {
    terms: Vec<&'a Rising<'a>>,
    videos: BTreeSet<VideoId>,
}

impl<'a> Subject<'a> {
    /// A term belongs to the subject if a third of its videos do, if it holds the strongest term, or if it is another
    /// spelling of any.
    fn is_named_by(&self, rising: &Rising) -> bool {
        rising.shares_a_third_with(&self.videos)
            || format!(" {} ", rising.term).contains(&format!(" {} ", self.terms[0].term))
            || self.terms.iter().any(|own| own.spelling == rising.spelling)
    }

    /// The strong terms that say the most in the fewest words: `hollow knight` takes the place of `knight`. A term that
    /// has joined through others, and seldom comes with the strongest, does not name the subject.
    fn leading_terms(&self) -> Vec<&'a Rising<'a>> {
        let (mut leading, core) = (Vec::<&Rising>::new(), self.terms[0].videos().collect());
        for &rising in self.terms.iter().take_while(|rising| 3.0 * rising.strength >= self.terms[0].strength) {
            if !rising.shares_a_third_with(&core) || rising.is_said_by(leading.iter().copied()) {
                continue;
            }
            let mut next = [&leading[..], &[rising]].concat();
            for old in &leading {
                if old.is_said_by(next.iter().copied().filter(|other| other.term != old.term)) {
                    next.retain(|other| other.term != old.term);
                }
            }
            if next.len() <= LEADING_TERMS {
                leading = next;
            }
        }
        leading
    }

    /// `None` if it is too weak to be listed.
    fn topic(&self) -> Option<Topic> {
        let (strongest, leading) = (self.terms[0], self.leading_terms());
        let name = leading.iter().map(|rising| rising.term).collect::<Vec<_>>().join(", ");
        let counted = || leading.iter().chain([&strongest]);
        let uploads = counted().flat_map(|rising| &rising.uploads);
        let channels = uploads.clone().map(|(upload, _)| &upload.channel).collect::<BTreeSet<_>>().len();
        let score = strongest.strength * (channels as f64 / PLAIN_BREADTH).sqrt();
        let expected = counted().map(|rising| OrderedFloat(rising.expected)).max()?;
        if score < LEAST_SCORE + SCORE_PER_EXPECTED * expected.0
            || !name.contains(' ') && channels < LEAST_CHANNELS_FOR_ONE_WORD
        {
            return None;
        }
        let mut videos: BTreeMap<_, _> =
            leading.iter().flat_map(|rising| rising.videos()).map(|video| (video, false)).collect();
        videos.extend(strongest.uploads.iter().map(|&(upload, is_in_title)| (upload.video, is_in_title)));
        let terms = [&strongest].into_iter().chain(leading.iter().filter(|rising| rising.term != strongest.term));
        Some(Topic {
            signature: Signature::of(
                terms.map(|rising| (rising.term, rising.is_everyday)),
                uploads.map(|(upload, _)| *upload),
            ),
            name: name.into(),
            term: strongest.term.into(),
            channels: channels as u32,
            expected,
            score: score.into(),
            videos: videos.into_iter().collect(),
        })
    }
}

//! A title as TF-IDF weights of its words, its pairs of words and its runs of characters.
//!
//! Runs of characters need no tokeniser, so they work in any script.

use foldhash::HashMap;

const RUNS: std::ops::RangeInclusive<usize> = 2..=5;
const LONGEST_TITLE: usize = 300;

/// Pairs of a feature's index and its weight.
pub type Sparse = Vec<(u32, f32)>;

pub struct Vocabulary {
    /// Words, and runs of characters. Each term has its index and its inverse document frequency.
    terms: [HashMap<String, (u32, f32)>; 2],
}

impl Vocabulary {
    pub fn learn<'a>(titles: impl ExactSizeIterator<Item = &'a str>) -> Self {
        let documents = titles.len() as f32;
        let mut vocabulary = Self { terms: Default::default() };
        let mut next = 0;
        for title in titles {
            for (known, terms) in vocabulary.terms.iter_mut().zip(terms(title)) {
                for same in terms.chunk_by(String::eq) {
                    let new = || {
                        next += 1;
                        (next - 1, 0.0)
                    };
                    known.entry(same[0].clone()).or_insert_with(new).1 += 1.0;
                }
            }
        }
        for (_, frequency) in vocabulary.terms.iter_mut().flat_map(HashMap::values_mut) {
            *frequency = ((1.0 + documents) / (1.0 + *frequency)).ln() + 1.0;
        }
        vocabulary
    }

    pub fn size(&self) -> usize {
        self.terms.iter().map(HashMap::len).sum()
    }

    /// Each of the two kinds has length 1, so that the many runs do not drown the few words.
    pub fn vector(&self, title: &str) -> Sparse {
        let blocks = self.terms.iter().zip(terms(title)).flat_map(|(known, terms)| {
            let weigh = |same: &[String]| {
                known.get(&same[0]).map(|&(index, rarity)| (index, (1.0 + (same.len() as f32).ln()) * rarity))
            };
            let block: Sparse = terms.chunk_by(String::eq).filter_map(weigh).collect();
            let length = block.iter().map(|(_, weight)| weight * weight).sum::<f32>().sqrt();
            block.into_iter().map(move |(index, weight)| (index, weight / length))
        });
        blocks.collect()
    }
}

/// Both kinds of terms, sorted and with repeats.
fn terms(title: &str) -> [Vec<String>; 2] {
    let title: String = title.chars().take(LONGEST_TITLE).collect();
    let lower = title.to_lowercase();
    let words: Vec<_> =
        lower.split(|c: char| c.is_whitespace() || c.is_ascii_punctuation()).filter(|word| !word.is_empty()).collect();
    let pairs = words.windows(2).map(|pair| pair.join(" "));
    let mut words: Vec<_> = words.iter().map(|word| word.to_string()).chain(pairs).collect();
    let padded: Vec<char> = format!(" {} ", lower.split_whitespace().collect::<Vec<_>>().join(" ")).chars().collect();
    let mut runs: Vec<String> = RUNS.flat_map(|length| padded.windows(length).map(String::from_iter)).collect();
    words.sort_unstable();
    runs.sort_unstable();
    [words, runs]
}

//! Compares the keys of a look with those that are known.

use std::collections::HashMap;
use std::time::Duration;

use serde::Serialize;

/// In seconds since 1970.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Moment {
    /// The time of the newest reading.
    pub by_data: f64,
    pub by_clock: f64,
}

impl Moment {
    /// By either measure, so that a replay tells what a live run would have, and a quiet time also ends without new readings.
    fn is_after(self, earlier: Self, span: Duration) -> bool {
        (self.by_data - earlier.by_data).max(self.by_clock - earlier.by_clock) >= span.as_secs_f64()
    }
}

/// A key that the last look found, or whose quiet time was not over then.
#[derive(Debug, PartialEq, Serialize)]
pub struct Known {
    pub key: String,
    pub is_present: bool,
    pub told: Option<Moment>,
}

#[derive(Default)]
pub struct Changes {
    /// In the order of the rows.
    pub to_tell: Vec<String>,
    pub to_store: Vec<Known>,
    pub to_delete: Vec<String>,
}

impl Changes {
    /// For the first look, which raises nothing.
    pub fn untold(present: &[String]) -> Self {
        let known = |key: &String| Known { key: key.clone(), is_present: true, told: None };
        Self { to_store: present.iter().map(known).collect(), ..Self::default() }
    }

    pub fn between(known: Vec<Known>, present: &[String], now: Moment, quiet: Duration) -> Self {
        let mut known: HashMap<_, _> = known.into_iter().map(|known| (known.key.clone(), known)).collect();
        let is_quiet = |known: &Known| known.told.is_some_and(|told| !now.is_after(told, quiet));
        let mut changes = Self::default();
        for key in present {
            match known.remove(key) {
                Some(known) if known.is_present => {}
                Some(known) if is_quiet(&known) => changes.to_store.push(Known { is_present: true, ..known }),
                _ => {
                    changes.to_tell.push(key.clone());
                    changes.to_store.push(Known { key: key.clone(), is_present: true, told: Some(now) });
                }
            }
        }
        for absent in known.into_values() {
            if !is_quiet(&absent) {
                changes.to_delete.push(absent.key);
            } else if absent.is_present {
                changes.to_store.push(Known { is_present: false, ..absent });
            }
        }
        changes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each look has its two times, and a letter for each key. The first is that of adding the rule.
    fn told(looks: &[(f64, f64, &str)]) -> (String, usize) {
        let (mut known, mut told) = (Vec::<Known>::new(), String::new());
        for (number, &(by_data, by_clock, letters)) in looks.iter().enumerate() {
            let (present, now) = (Vec::from_iter(letters.chars().map(String::from)), Moment { by_data, by_clock });
            let copy = known.iter().map(|known| Known { key: known.key.clone(), ..*known }).collect();
            let changes = match number {
                0 => Changes::untold(&present),
                _ => Changes::between(copy, &present, now, Duration::from_secs(10)),
            };
            known.retain(|old| {
                !changes.to_delete.contains(&old.key) && changes.to_store.iter().all(|new| new.key != old.key)
            });
            known.extend(changes.to_store);
            told.extend(changes.to_tell);
        }
        (told, known.len())
    }

    #[test]
    fn a_key_is_told_when_it_appears_and_not_while_it_stays() {
        assert_eq!(told(&[(0.0, 0.0, "a"), (1.0, 1.0, "cab"), (99.0, 99.0, "abc")]), ("cb".into(), 3));
        assert_eq!(told(&[(0.0, 0.0, "a"), (1.0, 1.0, ""), (2.0, 2.0, "a"), (99.0, 99.0, "")]), ("a".into(), 0));
    }

    #[test]
    fn a_key_that_flickers_is_told_again_once_the_quiet_time_is_over_by_the_data_or_by_the_clock() {
        let flickers = [(0.0, 0.0, ""), (1.0, 1.0, "a"), (2.0, 2.0, ""), (3.0, 3.0, "a"), (4.0, 4.0, "")];
        for (last, expected) in [((10.0, 10.0, "a"), "a"), ((11.0, 5.0, "a"), "aa"), ((4.0, 11.0, "a"), "aa")] {
            assert_eq!(told(&[&flickers[..], &[last]].concat()).0, expected);
        }
    }
}

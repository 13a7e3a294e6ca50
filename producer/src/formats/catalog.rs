//! The columns that one reading of a file has met.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::choice::Role;
use super::columns::{Column, Columns};
use super::{ColumnChoice, Field};

/// Follows the name of a key that a wrapper has for all its records.
pub const OF_THE_LIST: &str = " (of the list)";

/// Most files have one set of columns. Joined tables, the two sections of GDF and mixed JSON have more.
pub struct Catalog<'c> {
    pub choices: &'c [ColumnChoice],
    pub sets: Vec<Columns<'c>>,
    /// The names of JSON lists that have records of no known kind.
    pub unused_lists: BTreeSet<String>,
    by_key: HashMap<String, usize>,
}

impl<'c> Catalog<'c> {
    const MOST_SETS: usize = 100;

    pub fn new(choices: &'c [ColumnChoice]) -> Self {
        Self { choices, sets: Vec::new(), unused_lists: BTreeSet::new(), by_key: HashMap::default() }
    }

    /// The place in `sets` of the set that `key` stands for, which is made if it is new.
    pub fn find(&mut self, key: &str, make: impl FnOnce(&'c [ColumnChoice]) -> Columns<'c>) -> usize {
        if let Some(&place) = self.by_key.get(key) {
            return place;
        }
        if self.sets.len() == Self::MOST_SETS {
            self.sets.pop();
            self.by_key.retain(|_, place| *place < Self::MOST_SETS - 1);
        }
        self.sets.push(make(self.choices));
        self.by_key.insert(key.to_owned(), self.sets.len() - 1);
        self.sets.len() - 1
    }

    pub fn note_unused_list(&mut self, name: &str) {
        if self.unused_lists.len() < Self::MOST_SETS && !self.unused_lists.contains(name) {
            self.unused_lists.insert(name.to_owned());
        }
    }

    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        self.sets.iter().flat_map(|set| &set.list)
    }

    /// The column that gave a field its values.
    pub fn giving(&self, field: Field) -> Option<&Column> {
        let giving = self.columns().filter(|column| column.is_used && column.field() == Some(field));
        giving.min_by_key(|column| column.preference())
    }

    pub fn name_of(&self, field: Field) -> &str {
        self.giving(field).map_or(field.name(), |column| &column.name)
    }

    pub fn is_chosen(&self, field: Field) -> bool {
        self.giving(field).is_some_and(|column| column.is_chosen)
    }

    /// As `applies`, but also for a key of the records' wrapper. That has never been part of a source's identity.
    pub fn has_use_for(&self, choice: &ColumnChoice) -> bool {
        let mut inherited = self.columns().filter_map(|column| column.name.strip_suffix(OF_THE_LIST));
        self.applies(choice) || inherited.any(|name| choice.names(name))
    }

    /// Whether a choice has any bearing on this file.
    pub fn applies(&self, choice: &ColumnChoice) -> bool {
        let is_for = |column: &Column| choice.names(&column.name) && (choice.role != Role::InId || column.is_in_id);
        choice.unread_field().is_some()
            || self.unused_lists.iter().any(|list| choice.names(list))
            || self.columns().any(is_for)
    }
}

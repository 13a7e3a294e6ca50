//! Follows a list's page tokens, which may be refused once, or lead in a circle.

use std::collections::HashSet;

use serde_json::Value;

use super::api::{Api, Failure};

/// The most items on a page, and the most ids in a call.
pub const PAGE: usize = 50;
/// A chart has at most 200 videos.
pub const CHART_PAGES: u32 = 4;

pub type Parameters = Vec<(&'static str, String)>;

pub struct Pages {
    resource: &'static str,
    parameters: Parameters,
    /// Of the next page. `None` before the first, and after the last.
    token: Option<String>,
    followed: HashSet<String>,
    /// The ids on each page so far. A circle may lead to the first page, which was read without a token.
    seen: HashSet<String>,
    pub read: u32,
    most: u32,
}

impl Pages {
    pub fn new(resource: &'static str, mut parameters: Parameters, most: u32) -> Self {
        parameters.push(("maxResults", PAGE.to_string()));
        Self { resource, parameters, token: None, followed: HashSet::new(), seen: HashSet::new(), read: 0, most }
    }

    /// `None` at the end of the list, and after the most pages.
    pub fn next(&mut self, api: &Api) -> Result<Option<Value>, Failure> {
        if self.read == self.most || self.read > 0 && self.token.is_none() {
            return Ok(None);
        }
        let mut parameters = self.parameters.clone();
        parameters.extend(self.token.clone().map(|token| ("pageToken", token)));
        let reply = match api.list(self.resource, &parameters) {
            Err(Failure::Missing(_)) if self.read > 0 => api.list(self.resource, &parameters),
            reply => reply,
        }?;
        self.read += 1;
        let ids = items(&reply).iter().map(|item| format!("{}{}", item["id"], item["contentDetails"]["videoId"]));
        if !items(&reply).is_empty() && !self.seen.insert(ids.collect()) {
            self.token = None;
            return Ok(None);
        }
        self.token =
            reply["nextPageToken"].as_str().map(str::to_owned).filter(|token| self.followed.insert(token.clone()));
        Ok(Some(reply))
    }

    /// Whether the list goes on beyond the most pages.
    pub fn is_cut_short(&self) -> bool {
        self.read == self.most && self.token.is_some()
    }
}

pub fn items(reply: &Value) -> &[Value] {
    reply["items"].as_array().map_or(&[], Vec::as_slice)
}

//! What the names of a file, and of the folders and archives around it, say about its date and region.

use std::collections::BTreeSet;
use std::path::{Component, Path};

use jiff::civil::Date;
use tubeflow_events::{Region, Time};

use crate::formats::countries;

/// In a file's name these mean YouTube and television, and not Mayotte and Tuvalu.
const NOT_COUNTRIES: [&str; 2] = ["YT", "TV"];
/// The year of a crawl that is named `MMDD`.
const CRAWL_YEAR: i16 = 2007;

#[derive(Clone)]
pub struct Name {
    /// As the user would write it. An entry of an archive follows the archive's path.
    pub shown: String,
    /// The file's own name first, then those of what contains it. The flag is false for a folder.
    parts: Vec<(String, bool)>,
    /// The user asked for this very file.
    pub is_named: bool,
}

impl Name {
    pub fn stdin() -> Self {
        Self { shown: "stdin".to_owned(), parts: Vec::new(), is_named: true }
    }

    pub fn of(path: &Path, is_named: bool) -> Self {
        let goes_up = path.components().any(|part| part == Component::ParentDir);
        let whole =
            if goes_up { path.canonicalize() } else { std::path::absolute(path) }.unwrap_or_else(|_| path.to_owned());
        Self { shown: path.display().to_string(), parts: parts(&whole.to_string_lossy()).collect(), is_named }
    }

    pub fn entry(&self, path: &str) -> Self {
        let parts = parts(path).chain(self.parts.iter().cloned()).collect();
        Self { shown: format!("{}/{path}", self.shown), parts, is_named: false }
    }

    /// From the two nearest folders or archives, or else from the file's own name.
    pub fn crawl_date(&self, year: Option<i16>) -> Option<Time> {
        let mut names = self.parts.iter().skip(1).take(2).chain(self.parts.first());
        let named = names.find_map(|(name, _)| {
            let digits = name.split(|c: char| !c.is_ascii_alphanumeric()).next()?;
            match digits.len() {
                4 => date(&format!("{}{digits}", year.unwrap_or(CRAWL_YEAR))),
                6 => date(&format!("20{digits}")),
                _ => None,
            }
        });
        named.or_else(|| self.date())
    }

    /// `20250701` or `2025-07-01`, in the file's name or that of what holds it.
    pub fn date(&self) -> Option<Time> {
        self.parts.iter().take(2).find_map(|(name, _)| {
            let runs: Vec<_> = name.split(|c: char| !c.is_ascii_digit()).collect();
            let spaced = runs.windows(3).filter(|run| [run[0].len(), run[1].len(), run[2].len()] == [4, 2, 2]);
            let compact = runs.iter().filter(|run| matches!(run.len(), 8 | 12 | 14)).map(|run| run[..8].to_owned());
            compact.chain(spaced.map(<[&str]>::concat)).find_map(|digits| date(&digits))
        })
    }

    /// Pairs of capitals on their own that are countries, as in `USvideos.csv`, `trending_US.json` or `USVideos.csv`.
    pub fn regions(&self) -> Vec<Region> {
        let in_name = |(name, _): &(String, bool)| {
            let letters = format!(" {name}  ").into_bytes();
            let codes = letters.windows(5).filter_map(|window| {
                let &[before, _, _, next, then] = window else { return None };
                let ends = !next.is_ascii_uppercase() || then.is_ascii_lowercase();
                let code = str::from_utf8(&window[1..3]).ok().filter(|code| !NOT_COUNTRIES.contains(code))?;
                countries::with_code(code).filter(|_| !before.is_ascii_uppercase() && ends)
            });
            Vec::from_iter(codes.collect::<BTreeSet<_>>())
        };
        self.parts
            .iter()
            .filter(|(_, is_file)| *is_file)
            .map(in_name)
            .find(|codes| !codes.is_empty())
            .unwrap_or_default()
    }
}

/// What desktops, editors and version control leave in a folder.
pub fn is_litter(name: &str) -> bool {
    let is_hidden = name.starts_with('.') && name != "." && name != "..";
    let known = ["__MACOSX", "Thumbs.db", "ehthumbs.db", "desktop.ini", "Icon\r", "$RECYCLE.BIN"];
    is_hidden
        || name.starts_with("~$")
        || name.ends_with('~')
        || known.iter().any(|known| known.eq_ignore_ascii_case(name))
}

fn parts(path: &str) -> impl Iterator<Item = (String, bool)> {
    let names = path.rsplit(['/', '\\']).filter(|name| !name.is_empty());
    names.enumerate().map(|(depth, name)| (name.to_owned(), depth == 0))
}

fn date(digits: &str) -> Option<Time> {
    let date = Date::strptime("%Y%m%d", digits).ok()?;
    (2005..2100).contains(&date.year()).then(|| Time::midnight(date))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(path: &str) -> Name {
        Name::of(Path::new(path), true)
    }

    #[test]
    fn a_crawl_is_dated_by_its_folder_or_archive() {
        let day = |name: Name| name.crawl_date(None).map(|time| time.to_string()[..10].to_owned());
        assert_eq!(day(name("/2008/0222/1.txt")).unwrap(), "2007-02-22");
        assert_eq!(day(name("/a/080327 (1).zip").entry("data/0.txt")).unwrap(), "2008-03-27");
        assert_eq!(day(name("/0222/a/2008/1.txt")), None);
    }

    #[test]
    fn a_region_is_a_country_code_in_capitals() {
        let region = |name: Name| name.regions().first().map(|region| region.to_string());
        for path in ["/GB/USvideos.csv", "/a/my_US.json", "/a/USVideos.CSV", "/a/QQ_US", "/a/YT_trending_US.csv"] {
            assert_eq!(region(name(path)).unwrap(), "US", "{path}");
        }
        assert_eq!(region(name("/a/JP.zip").entry("1.json")).unwrap(), "JP");
        assert_eq!(region(name("/US/us_STATUS.csv")), None);
    }
}

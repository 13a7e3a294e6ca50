//! What the names of a file, and of the folders and archives around it, say about its date and region.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use jiff::civil::{self, Date};
use tubeflow_events::{Region, Time};

use crate::formats::countries;
use crate::text::ids;

/// In a file's name these mean YouTube and television, and not Mayotte and Tuvalu.
const NOT_COUNTRIES: [&str; 2] = ["YT", "TV"];
/// The year of a crawl that is named `MMDD`.
const CRAWL_YEAR: i16 = 2007;

#[derive(Clone)]
pub struct Name {
    /// As the user would write it. An entry of an archive follows the archive's path.
    pub shown: String,
    /// The same from the root of the file system, for a regular file that has been opened.
    pub path: Option<String>,
    /// The file's own name first, then those of what contains it. The flag is false for a folder.
    parts: Vec<(String, bool)>,
    /// The user asked for this very file.
    pub is_named: bool,
}

impl Name {
    fn stdin() -> Self {
        Self { shown: "stdin".to_owned(), path: None, parts: Vec::new(), is_named: true }
    }

    pub fn of(path: &Path, is_named: bool) -> Self {
        if path == Path::new("-") {
            return Self::stdin();
        }
        let goes_up = path.components().any(|part| part == Component::ParentDir);
        let whole =
            if goes_up { path.canonicalize() } else { std::path::absolute(path) }.unwrap_or_else(|_| path.to_owned());
        let parts = parts(&whole.to_string_lossy()).collect();
        Self { shown: path.display().to_string(), path: None, parts, is_named }
    }

    pub fn lying_at(self, path: &Path) -> Self {
        Self { path: Some(locate(path)), ..self }
    }

    /// All that it tells about a file's content.
    pub fn meaning(&self) -> impl std::fmt::Debug {
        (&self.parts, self.is_named)
    }

    pub fn entry(&self, path: &str) -> Self {
        let parts = parts(path).chain(self.parts.iter().cloned()).collect();
        let below = |archive: &String| format!("{archive}/{path}");
        Self { shown: below(&self.shown), path: self.path.as_ref().map(below), parts, is_named: false }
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

    /// The latest of `dates`. Counts that cover a range of days were not read before its end.
    pub fn date(&self) -> Option<Time> {
        self.dates().last().copied()
    }

    /// The dates in the file's name, or else in that of what holds it, in order of time.
    pub fn dates(&self) -> Vec<Time> {
        let names = self.parts.iter().enumerate().filter(|(depth, (name, _))| *depth < 2 || is_partition(name));
        names.map(|(_, (name, _))| dates_in(name)).find(|dates| !dates.is_empty()).unwrap_or_default()
    }

    /// By that word, or as Kaggle's `USvideos.csv` does.
    pub fn says_trending(&self) -> bool {
        let says = |(name, is_file): &(String, bool)| {
            let is_kaggles = *is_file && name.get(2..).is_some_and(|rest| rest.starts_with("videos"));
            is_kaggles || name.to_lowercase().contains(if *is_file { "trend" } else { "trending" })
        };
        self.parts.iter().take(3).any(says)
    }

    /// By a word that other lists of videos have too.
    pub fn hints_at_a_chart(&self) -> bool {
        let mut names = self.parts.iter().filter(|(_, is_file)| *is_file).map(|(name, _)| name.to_lowercase());
        names.any(|name| name.contains("chart") || name.contains("popular"))
    }

    /// The channel's id or `@handle` in the file's name, or else in its folder's.
    pub fn channel(&self) -> Option<String> {
        let id = |name: &str| {
            let mut ids = name.match_indices("UC").filter_map(|(start, _)| name.get(start..start + 24));
            ids.find(|id| ids::other_kind(id) == Some("channels")).map(str::to_owned)
        };
        let handle = |name: &str| {
            let stem = name.strip_prefix('@')?.split([' ', '.']).next()?;
            (!stem.is_empty()).then(|| format!("@{stem}"))
        };
        self.parts.iter().take(2).find_map(|(name, _)| id(name).or_else(|| handle(name)))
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
            .filter(|(name, is_file)| *is_file || is_partition(name))
            .map(in_name)
            .find(|codes| !codes.is_empty())
            .unwrap_or_default()
    }
}

/// The absolute path, with the links among its folders resolved as far as those exist.
///
/// A link to a file keeps its own place, since it belongs to the folder that it lies in.
pub fn locate(path: &Path) -> String {
    fn folder(path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| inside_folder(path))
    }
    fn inside_folder(path: &Path) -> PathBuf {
        path.parent().zip(path.file_name()).map_or_else(|| path.to_owned(), |(parent, name)| folder(parent).join(name))
    }
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    if path.is_dir() { folder(&path) } else { inside_folder(&path) }.display().to_string()
}

/// Whether an archive's entry is litter, or lies in a folder that is.
pub fn is_litter_path(path: &str) -> bool {
    path.split(['/', '\\']).any(is_litter)
}

/// What desktops, editors and version control leave in a folder.
pub fn is_litter(name: &str) -> bool {
    let is_hidden = name.starts_with('.') && name != "." && name != "..";
    let known = ["__MACOSX", "Thumbs.db", "ehthumbs.db", "desktop.ini", "Icon\r", "$RECYCLE.BIN"];
    is_hidden
        || name.starts_with("~$")
        || name.ends_with('~')
        // SQLite keeps these beside a database.
        || ["-wal", "-shm", "-journal"].iter().any(|end| name.ends_with(end) && name.contains('.'))
        || known.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// A folder such as `region=US`, in which Spark, DuckDB and pandas put the rows with that value.
fn is_partition(folder: &str) -> bool {
    folder.contains('=')
}

fn parts(path: &str) -> impl Iterator<Item = (String, bool)> {
    let names = path.rsplit(['/', '\\']).filter(|name| !name.is_empty());
    names.enumerate().map(|(depth, name)| (name.to_owned(), depth == 0))
}

/// Each is `20250701` or `2025-07-01` with any separators, and may have a time of day behind it.
fn dates_in(name: &str) -> Vec<Time> {
    let runs: Vec<_> = name.split(|c: char| !c.is_ascii_digit()).collect();
    let day_at = |start: usize| match runs.get(start..)? {
        [run, ..] if matches!(run.len(), 8 | 12 | 14) => Some((date(&run[..8])?, start + 1, &run[8..])),
        [year, month, day, ..] if [year.len(), month.len(), day.len()] == [4, 2, 2] => {
            Some((date(&[*year, month, day].concat())?, start + 3, ""))
        }
        _ => None,
    };
    let with_time = |(day, next, joined): (Time, usize, &str)| {
        let clock = match &runs[next..] {
            _ if !joined.is_empty() || day_at(next).is_some() => joined.to_owned(),
            [hour, minute, second, ..] if [hour, minute, second].iter().all(|run| run.len() == 2) => {
                [*hour, minute, second].concat()
            }
            [hour, minute, ..] if hour.len() == 2 && minute.len() == 2 => [*hour, minute].concat(),

            [run, ..] if run.len() == 6 || run.len() == 4 && !is_number_or_year(name, run, day) => (*run).to_owned(),
            _ => String::new(),
        };
        let time = civil::Time::strptime("%H%M%S", format!("{clock:0<6}")).unwrap_or(civil::Time::MIN);
        day.plus(time.duration_since(civil::Time::MIN).as_secs())
    };
    let mut dates: Vec<_> = (0..runs.len()).filter_map(day_at).map(with_time).collect();
    dates.sort();
    dates
}

/// Four digits behind a date may also count things, as in `1000_videos`, or repeat the year.
fn is_number_or_year(name: &str, run: &str, day: Time) -> bool {
    let rest = name.rsplit_once(run).map_or("", |(_, rest)| rest.trim_start_matches(['_', '-', ' '])).to_lowercase();
    ["video", "row", "item", "result", "record"].iter().any(|thing| rest.starts_with(thing))
        || day.to_string().starts_with(run)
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
    fn a_time_behind_the_date_counts_and_of_a_range_its_end() {
        for (path, expected) in [
            ("/a/list_search50_2024_06_03-20_15_09.csv", "2024-06-03T20:15:09Z"),
            ("/a/20240603_201509.json", "2024-06-03T20:15:09Z"),
            ("/a/20240603201509.json", "2024-06-03T20:15:09Z"),
            ("/a/2024-06-03T20-15Z.json", "2024-06-03T20:15:00Z"),
            ("/2024-06-03_2015/US.json", "2024-06-03T20:15:00Z"),
            ("/a/2024-06-03_1000videos.csv", "2024-06-03T00:00:00Z"),
            ("/a/2024-06-03_1200_rows.csv", "2024-06-03T00:00:00Z"),
            ("/a/2024-06-03_2024.csv", "2024-06-03T00:00:00Z"),
            ("/a/2024-06-03_25_61.csv", "2024-06-03T00:00:00Z"),
            ("/Content 2024-05-06_2024-06-03 Chan/Table data.csv", "2024-06-03T00:00:00Z"),
        ] {
            assert_eq!(name(path).date().unwrap().to_string(), expected, "{path}");
        }
    }

    #[test]
    fn a_region_is_a_country_code_in_capitals() {
        let region = |name: Name| name.regions().first().map(|region| region.to_string());
        for path in [
            "/GB/USvideos.csv",
            "/a/my_US.json",
            "/a/USVideos.CSV",
            "/a/QQ_US",
            "/a/YT_trending_US.csv",
            "/region=US/a/0.parquet",
        ] {
            assert_eq!(region(name(path)).unwrap(), "US", "{path}");
        }
        assert_eq!(region(name("/a/JP.zip").entry("1.json")).unwrap(), "JP");
        assert_eq!(region(name("/US/us_STATUS.csv")), None);
    }
}

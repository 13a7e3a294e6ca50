//! A period's news, for people to read. This crate is no interface, and may change in any release.
//!
//! Each section is a query on the views, in `sections/`, whose rows are its items as plain text. `markdown` and `html`
//! only set them, so a title can be nothing but text.
#![doc(hidden)]

mod html;
mod markdown;

use tubeflow_events::{Day, Error, Result, VideoId, printable};
use tubeflow_reader::{Days, Reader};

const DEFAULT_DAYS: i32 = 7;

macro_rules! sections {
    ($($file:literal: $heading:literal, $remark:literal;)*) => {
        [$((include_str!(concat!("../sections/", $file, ".sql")), $heading, $remark)),*]
    };
}

const SECTIONS: [(&str, &str, &str); 8] = sections! {
    "basis": "", "";
    "stories": "Stories", "What far more channels took up than usual. A curve has a story's places on the charts, day by day.";
    "videos": "Biggest videos", "By the views that they gained worldwide, on the days on which they were seen.";
    "channels": "Channels that did best", "By the views that those videos gained.";
    "subscribers": "Channels that grew most", "";
    "outperformers": "Ahead of their channel", "New uploads, against the channel's earlier ones.";
    "local_hits": "Local hits", "High on one country's chart, and on few others.";
    "changes": "Against the period before", "";
};

pub struct Briefing {
    title: String,
    /// Only those that have an item. The first has no heading.
    sections: Vec<Section>,
}

struct Section {
    heading: &'static str,
    remark: &'static str,
    items: Vec<Item>,
}

/// The columns of a section's query, which follow each other in a line. Any may be empty.
struct Item {
    lead: String,
    curve: Vec<f64>,
    text: String,
    /// The address of the video, if it has one.
    link: Option<String>,
    title: String,
    tail: String,
}

impl Briefing {
    /// An open end makes the period seven days long, and two make it the newest. `study` is only for the title.
    pub async fn of(reader: &mut Reader, days: Days, region: &str, study: Option<&str>) -> Result<Self> {
        let [first, last] = period(reader, days).await?.map(date);
        let names: serde_json::Map<_, _> = rust_iso3166::ALL
            .iter()
            .map(|country| (country.alpha2.to_owned(), short_name(country.name).into()))
            .collect();
        let place = names.get(region).and_then(|name| Some(format!(" in {}", name.as_str()?))).unwrap_or_default();
        let title = format!(
            "YouTube{place}, {first} to {last}{}",
            study.map(|name| format!(" (study {name})")).unwrap_or_default()
        );
        let arguments =
            vec![first.clone(), last.clone(), region.to_owned(), serde_json::Value::from(names).to_string()];
        let mut sections = Vec::new();
        for (query, heading, remark) in SECTIONS {
            let statement = format!("{} select * from ({query}) items", include_str!("../sections/period.sql"));
            reader.prepare_statement(&statement, arguments.clone()).await?;
            let mut items = Vec::new();
            let keep = |cells: &[Option<&str>]| {
                items.push(Item::of(cells));
                true
            };
            reader.read(keep).await?;
            sections.extend((!items.is_empty()).then_some(Section { heading, remark, items }));
        }
        if sections.is_empty() {
            let hint =
                "`tubeflow query overview` has the first and the last reading, and `query region_stats` the regions";
            return Err(Error::new(format!("nothing was read{place} from {first} to {last}")).hint(hint));
        }
        Ok(Self { title, sections })
    }
}

impl Item {
    fn of(cells: &[Option<&str>]) -> Self {
        let [lead, curve, text, video, title, tail] =
            std::array::from_fn(|place| printable(cells[place].unwrap_or_default()).into_owned());
        let video = VideoId::parse(video).filter(|video| !video.is_stand_in());
        let curve = curve.split(' ').filter_map(|number| number.parse().ok()).collect();
        Self {
            lead,
            curve,
            text,
            link: video.map(|video| format!("https://www.youtube.com/watch?v={video}")),
            title,
            tail,
        }
    }

    /// From 0 to 1. A single day is no curve.
    fn heights(&self) -> Vec<f64> {
        let highest = self.curve.iter().copied().fold(1.0, f64::max);
        self.curve.iter().filter(|_| self.curve.len() > 1).map(|value| value / highest).collect()
    }
}

async fn period(reader: &mut Reader, days: Days) -> Result<[Day; 2]> {
    let span = |last: Day| [Day(last.0 + 1 - DEFAULT_DAYS), last];
    let mut newest = None;
    match days {
        [Some(first), Some(last)] => return Ok([first, last]),
        [Some(first), None] => return Ok(span(Day(first.0 + DEFAULT_DAYS - 1))),
        [None, Some(last)] => return Ok(span(last)),
        [None, None] => reader.prepare_statement(include_str!("../sections/newest_day.sql"), Vec::new()).await?,
    }
    let note = |cells: &[Option<&str>]| {
        newest = cells[0].and_then(|day| day.parse().ok());
        true
    };
    reader.read(note).await?;
    newest
        .map(Day)
        .map(span)
        .ok_or_else(|| Error::new("there is no reading yet").hint("load some with `tubeflow replay`"))
}

fn date(day: Day) -> String {
    format!("{:.10}", day.start().to_string())
}

/// The standard's names are formal, as `Korea (Republic of)` is.
fn short_name(name: &str) -> String {
    let short = [" (", ", ", " of Great", " of America"]
        .iter()
        .fold(name, |name, mark| name.split(mark).next().unwrap_or(name));
    match short {
        "Korea" if name.contains("Democratic") => "North Korea".into(),
        "Korea" => "South Korea".into(),
        _ if short.starts_with("United") || ["Netherlands", "Philippines"].contains(&short) => format!("the {short}"),
        _ => short.into(),
    }
}

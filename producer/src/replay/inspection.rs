//! Reads files as `replay` would, and prints what it found in the place of storing it.

use std::cell::RefCell;
use std::io::Write;
use std::path::PathBuf;

use tubeflow_events::internal::{
    Batch, ChannelReading, ChartPosition, DeclaredLanguage, Fact, Observation, StatedFormat, of_kind,
};
use tubeflow_events::{Count, Links, Reject, Stop, printable};

use super::{Account, Options, Summary};
use crate::Event;
use crate::outlet::Outlet;

/// Longer texts are cut to this many characters.
const LONGEST_TEXT: usize = 100;

/// How much is shown of each file.
#[derive(Clone, Copy)]
pub struct Limits {
    pub rows: usize,
    pub rejects: usize,
}

/// Of many files, it shows the first ones, each with a new layout and each with rejects, and then their summary.
pub fn print(paths: &[PathBuf], options: &Options, limits: Limits, outlet: &dyn Outlet, stop: &Stop) {
    let sampler = Sampler { outlet, limits, sample: RefCell::default() };
    let summary = RefCell::new(Summary::default());
    options.read_into(paths, &sampler, stop, &|account| {
        let (sample, mut summary) = (sampler.sample.take(), summary.borrow_mut());
        let is_news = !summary.has_layout_of(&account) || account.is_refused || account.figures.rejected > 0;
        summary.add(account.clone());
        if is_news || !summary.is_grouped() {
            print_lines(&describe(&account, &sample));
        }
    });
    let summary = summary.take();
    if summary.is_grouped() {
        print_lines(&[vec!["All files, by layout:".to_owned()], summary.lines()].concat());
    }
}

/// The first rows and rejects of the current file.
#[derive(Default)]
struct Sample {
    rows: Vec<(Observation, Vec<Fact>)>,
    /// A network's lists come after all of its other rows.
    lists: Vec<Observation>,
    /// Those that came without a video.
    channels: Vec<ChannelReading>,
    rejects: Vec<Reject>,
}

struct Sampler<'a> {
    outlet: &'a dyn Outlet,
    limits: Limits,
    sample: RefCell<Sample>,
}

impl Outlet for Sampler<'_> {
    fn deliver(&self, batch: Batch) {
        let sample = &mut *self.sample.borrow_mut();
        for observation in of_kind::<Observation>(&batch.facts) {
            if sample.rows.len() < self.limits.rows {
                let is_its = |fact: &&Fact| match fact {
                    Fact::Observation(_) => false,
                    Fact::Channel(reading) => reading.channel_key() == observation.profile.channel_key(),
                    _ => fact.video() == Some(observation.video),
                };
                let its = batch.facts.iter().filter(|fact| fact.at() == observation.at).filter(is_its);
                sample.rows.push((observation.clone(), its.cloned().collect()));
            } else if sample.lists.len() < self.limits.rows
                && observation.related.is_some()
                && sample.rows.iter().all(|(row, _)| row.related.is_none())
            {
                sample.lists.push(observation.clone());
            }
        }
        let channels = of_kind::<ChannelReading>(&batch.facts).filter(|_| sample.rows.is_empty());
        sample.channels.extend(channels.take(self.limits.rows - sample.channels.len()).cloned());
        sample.rejects.extend(batch.rejects.iter().take(self.limits.rejects - sample.rejects.len()).cloned());
        self.outlet.deliver(batch);
    }

    fn report(&self, event: Event) {
        if !matches!(event, Event::Progress { .. }) {
            self.outlet.report(event);
        }
    }
}

fn describe(account: &Account, sample: &Sample) -> Vec<String> {
    let mut lines = vec![account.name.clone()];
    let mut say = |label: &str, text: &str| lines.extend((!text.is_empty()).then(|| format!("  {label:<13}{text}")));
    say("taken for", &account.layouts.join(" and "));
    say("passed over", &Vec::from_iter(account.passed_over.iter().copied()).join(", "));
    say("format", account.format);
    say("encoding", account.encoding.unwrap_or_default());
    if account.is_refused {
        say("gives", "nothing: it is refused, and the error says why");
    } else if !account.layouts.is_empty() {
        say("gives", &account.figures.in_words());
    }
    say("settled", &account.settled.join("; "));
    account.figures.caveats().for_each(|caveat| say("note", &caveat));

    let width = account.columns.iter().map(|column| column.name.chars().count()).max().unwrap_or(0).min(40);
    lines.extend((!account.columns.is_empty()).then(|| "  columns".to_owned()));
    for column in &account.columns {
        let notice = column.notice.as_ref().map(|notice| format!(": {notice}")).unwrap_or_default();
        lines.push(format!("    {:<width$}  {}{notice}", column.name, column.field.unwrap_or("unused")));
    }
    let rows = sample
        .rows
        .iter()
        .map(|(row, others)| (row, &others[..]))
        .chain(sample.lists.iter().map(|list| (list, &[][..])));
    let rows = rows.map(|(observation, others)| stored_values(observation, others));
    for (number, values) in (1..).zip(rows.chain(sample.channels.iter().map(channel_values))) {
        lines.push(format!("  row {number}"));
        let values = values.into_iter().filter_map(|(name, value)| Some((name, value?)));
        lines.extend(values.map(|(name, value)| format!("    {name:<16}{}", shortened(&value))));
    }
    if account.figures.rejected > 0 {
        lines.push(format!("  rejects, {} of {}", sample.rejects.len(), account.figures.rejected));
    }
    for Reject { line, reason, record, .. } in &sample.rejects {
        lines.extend([format!("    line {line}: {}", shortened(reason)), format!("      {}", shortened(record))]);
    }
    lines.push(String::new());
    lines
}

/// Named as the views name them.
type Values = Vec<(&'static str, Option<String>)>;

fn number(count: Option<Count>) -> Option<String> {
    count.map(|count| count.get().to_string())
}

fn channel_values(reading: &ChannelReading) -> Values {
    vec![
        ("channel_id", reading.channel_id.as_ref().map(ToString::to_string)),
        ("channel", reading.channel.as_ref().map(ToString::to_string)),
        ("observed_at", Some(reading.at.to_string())),
        ("subscribers", number(reading.subscribers)),
        ("views", number(reading.views)),
        ("videos", number(reading.videos)),
    ]
}

fn stored_values(observation: &Observation, others: &[Fact]) -> Values {
    let position = of_kind::<ChartPosition>(others).next();
    let profile = &observation.profile;
    let (reading, counts) = (observation.reading, observation.reading.map(|reading| reading.counts));
    let ids = |links: &Links| links.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
    vec![
        ("video_id", Some(observation.video.to_string())),
        ("observed_at", Some(observation.at.to_string())),
        (
            "region",
            reading
                .map(|reading| reading.region)
                .or(position.map(|position| position.region))
                .map(|region| region.to_string()),
        ),
        ("on_chart", reading.map(|reading| reading.on_chart.to_string())),
        ("rank", position.map(|position| position.rank.get().to_string())),
        ("views", number(counts.map(|counts| counts.views))),
        ("  rounded to", number(reading.and_then(|reading| reading.rounded_to))),
        ("likes", number(counts.and_then(|counts| counts.likes))),
        ("dislikes", number(counts.and_then(|counts| counts.dislikes))),
        ("comments", number(counts.and_then(|counts| counts.comments))),
        ("rating", counts.and_then(|counts| counts.rating).map(|rating| rating.get().to_string())),
        ("ratings", number(counts.and_then(|counts| counts.ratings))),
        ("title", observation.title.clone()),
        ("language", of_kind::<DeclaredLanguage>(others).next().map(|declared| declared.language.to_string())),
        ("channel", profile.channel.as_ref().map(ToString::to_string)),
        ("channel_id", profile.channel_id.as_ref().map(ToString::to_string)),
        ("subscribers", number(of_kind::<ChannelReading>(others).find_map(|reading| reading.subscribers))),
        ("category", profile.category.map(|category| category.as_str().to_owned())),
        ("published_at", profile.published_at.map(|time| time.to_string())),
        ("published about", profile.rough_published_at.map(|time| time.to_string())),
        ("starts_at", profile.starts_at.map(|time| time.to_string())),
        ("length_seconds", number(profile.length_seconds)),
        ("format", of_kind::<StatedFormat>(others).next().map(|stated| stated.format.as_str().to_owned())),
        ("size_bytes", number(profile.size_bytes)),
        (
            "tags",
            profile
                .tags
                .as_ref()
                .map(|tags| tags.iter().map(|tag| format!("\"{tag}\"")).collect::<Vec<_>>().join(", ")),
        ),
        ("description", observation.description.clone()),
        (
            "related",
            observation.related.as_ref().map(|links| if links.is_empty() { "none".to_owned() } else { ids(links) }),
        ),
        ("mentions", observation.mentioned.as_ref().filter(|links| !links.is_empty()).map(ids)),
    ]
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

fn print_lines(lines: &[String]) {
    let mut stdout = std::io::stdout().lock();
    // The status still tells, if nobody reads on.
    let _ = lines.iter().try_for_each(|line| writeln!(stdout, "{}", printable(line)));
}

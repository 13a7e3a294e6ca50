//! Networks whose rows also describe the videos at the ends of their edge.

use foldhash::HashMap;

use super::Example;
use crate::formats::columns::Columns;
use crate::formats::names::{PlainName, without_unit, words};
use crate::formats::parts::Part;
use crate::formats::{Field, column_flag};

/// What may be said of one end. The first ones do not change during a crawl, so they tell best which end that is.
const OF_A_VIDEO: &[Field] = {
    use Field::*;
    &[
        Title,
        Published,
        Description,
        Channel,
        ChannelId,
        Length,
        Duration,
        Milliseconds,
        Minutes,
        Tags,
        Category,
        CategoryId,
        Language,
        IsLive,
        Views,
        Likes,
        Dislikes,
        Comments,
        Subscribers,
    ]
};

#[derive(Clone, Copy, PartialEq)]
enum End {
    Source,
    Target,
}

/// A name may start or end with one of these.
const WORDS: [(End, &str); 2] = [
    (End::Source, "source src from seed parent origin current"),
    (End::Target, "target dst destination dest to recommended recommendation rec related rel child suggested next"),
];

pub fn find(columns: &mut Columns, examples: &[Example]) {
    let [target, origin] = [Field::Target, Field::Origin].map(|field| columns.place(field));
    // Each end is a record of its own, so that a bad count does not cost the edge.
    let [of_source, of_target] = match (target, origin) {
        (Some(_), _) => [Field::Id, Field::Target],
        (_, Some(_)) => [Field::Origin, Field::Id],
        _ => return,
    };
    let (mut named, mut plain) = (Vec::new(), Vec::new());
    for place in (0..examples.len()).filter(|&place| columns.list[place].is_free()) {
        let name = PlainName::of(without_unit(&examples[place].name).0);
        match with_end(&name) {
            Some((end, field)) => named.push((place, field, end)),
            None => plain.extend(of_a_video(&name).map(|field| (place, field))),
        }
    }
    plain.sort_by_key(|(_, field)| OF_A_VIDEO.iter().position(|other| other == field));
    if let (Some(&(first, field)), Some(source), Some(target)) = (plain.first(), columns.place(Field::Id), target) {
        let has_named = |end| named.iter().any(|&(.., other)| other == end);
        let by_other_names = || match [End::Source, End::Target].map(has_named) {
            [true, false] => Some(End::Target),
            [false, true] => Some(End::Source),
            // tuber describes the related video.
            _ => PlainName::of(&examples[target].name).is_among("relvideoid").then_some(End::Target),
        };
        match by_values(&examples[first], [&examples[source], &examples[target]], examples).or_else(by_other_names) {
            Some(end) => named.extend(plain.iter().map(|&(place, field)| (place, field, end))),
            None => columns.list[first].doubt = Some(doubt(field, &examples[first].name)),
        }
    }
    for (place, field, end) in named {
        columns.give_to_part(place, field, Part::End(if end == End::Source { of_source } else { of_target }));
    }
}

fn doubt(field: Field, column: &str) -> String {
    let [source, target] = ["", "target_"].map(|end| column_flag(&format!("{end}{}", field.name()), column));
    format!("it may describe either end of the edge; pass {source} if it is the source's, or {target}, and so on")
}

fn of_a_video(name: &PlainName) -> Option<Field> {
    name.meaning().map(|(field, _)| field).filter(|field| OF_A_VIDEO.contains(field))
}

fn with_end(name: &PlainName) -> Option<(End, Field)> {
    let name = name.as_str();
    WORDS.iter().find_map(|&(end, marks)| {
        let mut rests = words(marks).flat_map(|mark| [name.strip_prefix(mark), name.strip_suffix(mark)]).flatten();
        rests.find_map(|rest| Some((end, of_a_video(&PlainName::of(rest))?)))
    })
}

/// A video has one title, so the end whose videos would have several is not the one that is described.
fn by_values(described: &Example, ends: [&Example; 2], all: &[Example]) -> Option<End> {
    let contradictions = ends.map(|end| {
        let mut first = HashMap::default();
        let are_edges = ends[0].videos().zip(ends[1].videos()).map(|(source, target)| source.and(target).is_some());
        let rows =
            end.videos().zip(&described.cells).zip(are_edges).filter_map(|(row, is_edge)| is_edge.then_some(row));
        rows.filter(|&(video, cell)| *first.entry(video).or_insert(cell) != cell).count()
    });
    let thumbnail =
        all.iter().find(|example| example.has_thumbnails() && example.name.to_lowercase().starts_with("thumb"));
    let by_thumbnail = || ends.map(|end| thumbnail.is_some_and(|other| other.names_other_videos_than(end)).into());
    [contradictions, by_thumbnail()].into_iter().find_map(|[against_source, against_target]: [usize; 2]| {
        (against_source != against_target).then_some(if against_source < against_target {
            End::Source
        } else {
            End::Target
        })
    })
}

//! Seeded damage to every format: no parser may panic, hang or accept what breaks the limits.
//!
//! `TUBEFLOW_FUZZ` sets the number of inputs.

use std::cell::RefCell;

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use tubeflow_events::wire::{self, Decoded};
use tubeflow_events::{Batch, Observation, Stop, Time};
use tubeflow_producer::replay::{self, Hints};
use tubeflow_producer::{Event, Outlet};

const SEEDS: [&str; 8] = [
    "aaaaaaaaaaa\tann\t700\tFilm &amp; TV\t200\t1,234\t4.5\t10\t3\tbbbbbbbbbbb\r\nccccccccccc\r\n",
    "aaaaaaaaaaa\t201\t8123456\t318.274\nbbbbbbbbbbb\t6\t4.75\t11\t4\n",
    "video_id,trending_date,publish_time,title,tags,views,likes,duration,description\n\
     aaaaaaaaaaa,17.14.11,11/13/2017 5:13 PM +02:00,\"é \"\"x\"\"\",a|\"b\",1.234.567,1e+05,1:04:13,\"one\nyoutu.be/bbbbbbbbbbb\"\n",
    "title\nid;date;views;country;thumbnail_link\n#NAME?;3 Jun 2024;12.0;US;https://i/vi/aaaaaaaaaaa/x\nbbbbbbbbbbb;45446;3;GB;\n",
    r#"{"items":[{"kind":"youtube#video","id":"aaaaaaaaaaa","snippet":{"title":"\u00e9\"","tags":["a"],"categoryId":"10"},
     "contentDetails":{"duration":"P1DT3M"},"statistics":{"viewCount":"5"}}],"pageInfo":{}}"#,
    "{\"video_id\":\"aaaaaaaaaaa\",\"view_count\":1,\"published_at\":1717423500,\"rating\":NaN}\n[{\"video_id\":\"b\"}]\n",
    r#"{"version":1,"topic":"statistics","source":"s","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","views":9,"rating":4.5}"#,
    r#"{"version":1,"topic":"videos","source":"s","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","description":"youtube.com/watch?a=1&v=bbbbbbbbbbb"}"#,
];
const PIECES: [&[u8]; 26] = [
    b"\"",
    b"\\",
    b",",
    b";",
    b"\t",
    b"\n",
    b"\r",
    b"\0",
    b"{",
    b"}",
    b"[",
    b"]",
    b":",
    b".",
    b"-",
    b"e",
    b"+",
    b" ",
    b"\xff\xfe",
    b"\xef\xbb\xbf",
    b"\xe2\x82",
    "é".as_bytes(),
    b"9223372036854775807",
    b"0000",
    b"32767",
    b"\x1f\x8b",
];

#[derive(Default)]
struct Gathered(RefCell<Vec<Batch>>);

impl Outlet for Gathered {
    fn deliver(&self, batch: Batch) {
        self.0.borrow_mut().push(batch);
    }

    fn report(&self, _: Event) {}
}

fn damage(bytes: &mut Vec<u8>, random: &mut ChaCha8Rng) {
    let start = random.random_range(0..=bytes.len());
    let end = (start + [0, 1, 4, 30].choose(random).unwrap()).min(bytes.len());
    let other = SEEDS.choose(random).unwrap().as_bytes();
    let piece = match random.random_range(0..4) {
        0 => Vec::new(),
        1 => vec![random.random()],
        2 => other[random.random_range(0..other.len())..].iter().take(random.random_range(1..40)).copied().collect(),
        _ => PIECES.choose(random).unwrap().to_vec(),
    };
    bytes.splice(start..end, piece);
}

/// Whatever was accepted must also come through Kafka whole.
fn check(observation: Observation) {
    let batch = Batch { observations: vec![observation], ..Batch::default() };
    let parts = wire::encode(&batch).map(|message| match wire::decode(&message.payload, Time::now()) {
        Ok(Decoded::Observation(part)) => part,
        other => panic!("{other:?} from {batch:?}"),
    });
    let whole = &batch.observations[0];
    for part in parts {
        let is_description = part.fact.reading.is_none() && part.fact.related.is_none();
        assert_eq!((part.fact.video, part.fact.at), (whole.fact.video, whole.fact.at));
        assert!(part.fact.reading.is_none() || part.fact.reading == whole.fact.reading);
        assert!(
            !is_description
                || (&part.fact.profile, &part.title, &part.fact.mentioned)
                    == (&whole.fact.profile, &whole.title, &whole.fact.mentioned)
        );
    }
}

#[test]
fn damaged_input_is_read_or_refused_and_what_is_read_is_sound() {
    let rounds = std::env::var("TUBEFLOW_FUZZ").map_or(20_000, |rounds| rounds.parse().unwrap());
    let (mut random, file) = (ChaCha8Rng::seed_from_u64(rounds), tempfile::NamedTempFile::new().unwrap());
    let (mut accepted, mut rejected) = (0, 0);
    for _ in 0..rounds {
        let mut bytes = SEEDS.choose(&mut random).unwrap().as_bytes().to_vec();
        (0..random.random_range(1..6)).for_each(|_| damage(&mut bytes, &mut random));
        std::fs::write(&file, &bytes).unwrap();
        let (gathered, hints) = (
            Gathered::default(),
            Hints { date: random.random_bool(0.7).then_some(Time(1_700_000_000)), ..Hints::default() },
        );
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            replay::run(&[file.path().into()], &hints, None, &gathered, &Stop::default());
            for batch in gathered.0.take() {
                assert!(
                    batch.rejects.is_sorted_by(|a, b| a.line < b.line)
                        && batch.rejects.iter().all(|reject| !reject.record.contains('\0'))
                );
                (accepted, rejected) =
                    (accepted + batch.observations.len() as u64, rejected + batch.rejects.len() as u64);
                batch.observations.into_iter().for_each(check);
            }
        }));
        assert!(outcome.is_ok(), "on {}", bytes.escape_ascii());
    }
    println!("{rounds} inputs: {accepted} records accepted, {rejected} rejected");
    assert!(accepted > rounds / 10 && rejected > rounds / 10);
}

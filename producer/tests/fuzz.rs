//! Seeded damage to every format: no parser may panic, hang or accept what breaks the limits.
//!
//! `TUBEFLOW_FUZZ` sets the number of inputs.

use std::cell::RefCell;
use std::io::{Cursor, Read, Write};
use std::sync::Arc;

use parquet::data_type::{ByteArrayType, Int64Type};
use parquet::file::metadata::KeyValue;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use tubeflow_events::wire::{self, Decoded};
use tubeflow_events::{Batch, Observation, Stop, Time};
use tubeflow_producer::replay::Options;
use tubeflow_producer::{ColumnChoice, Event, Outlet};

const SEEDS: [&str; 28] = [
    "주소,조회수,Likes (millions),run\nyoutu.be/aaaaaaaaaaa,1億2000万回,1.5,2024-06-01 08:00\nyoutu.be/aaaaaaaaaaa,\"1,2 mil M de vistas\",9,2024-06-02\n",
    "id,title,2024-06-01,likes_2024-06-01,X2024.06.02\naaaaaaaaaaa,T,1.2K,3,No views\nbbbbbbbbbbb,U,,,5\n",
    ",youtu.be/aaaaaaaaaaa,T (bbbbbbbbbbb)\ntitle,T,U\n2024-06-01,1,2\n2024-06-02,3,\n",
    "Source ID,Source Title,Target ID,title,views_target,country\naaaaaaaaaaa,T,bbbbbbbbbbb,U,44K views,US\naaaaaaaaaaa,T,ccccccccccc,V,1,DE\n",
    r#"{"runs":[{"a":1}],"nodes":[{"id":"aaaaaaaaaaa","views":{"2024-06-01":1}}],"hops":[{"from":"aaaaaaaaaaa","to":"bbbbbbbbbbb"}],"p":[["aaaaaaaaaaa","bbbbbbbbbbb"]]}"#,
    r#"{"schema":{},"payload":{"version":1,"topic":"statistics","source":"s","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","views":900,"views_rounded_to":100}}"#,
    "Date,Channel,Video,Views\n2024-06-01,Ann,A song,1\n2024-06-02,Ann,A song,2\n",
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
    r#"{"version":1,"topic":"chart_positions","source":"s","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","rank":3}"#,
    r#"{"items":[{"id":"aaaaaaaaaaa","statistics":{"viewCount":"5"}}],"prevPageToken":"CJYBEAE","_youte":{"collected_at":"20240603_080000"}}"#,
    r#"{"_type":"playlist","entries":[{"entries":[null,{"_type":"url","id":"aaaaaaaaaaa","formats":[{}],"view_count":1}]}],"epoch":1717416000}"#,
    r#"{"aaaaaaaaaaa":{"views":1,"recommendations":["bbbbbbbbbbb"]},"bbbbbbbbbbb":["ccccccccccc"],"ccccccccccc":[{"date":"3.1"}]}"#,
    r#"{"video_id":{"0":"aaaaaaaaaaa"},"tags":{"0":"c(\"a\", \"b\")"},"views":{"0":1.125}}{"US":[{"url":"/watch?v=bbbbbbbbbbb"}]}"#,
    "url,date,time,tags,duration_min,rank,country,views\n\
     youtu.be/aaaaaaaaaaa,3/6/24,9:00 PM,\"['a\\x41', u'b\\u00e9']\",1.5,0,US,5 views\nyoutu.be/bbbbbbbbbbb,13.1,,{a},1,2,US,1\n",
    "Date,Content,Video publish time,Duration,Views\n2024-06-01,aaaaaaaaaaa,\"Jun 1, 2024\",0 days 00:01:00,9\n2024-06-02,aaaaaaaaaaa,\"Jun 1, 2024\",60,9\n",
    "nodedef>name VARCHAR,label VARCHAR(9),viewCount INT\naaaaaaaaaaa,'a, b',5\nedgedef>node1,node2,directed BOOLEAN\naaaaaaaaaaa,bbbbbbbbbbb,false\n",
    "# links\naaaaaaaaaaa: bbbbbbbbbbb ccccccccccc\nbbbbbbbbbbb -> ccccccccccc {}\nccccccccccc\n",
    "source,target,timestamp\naaaaaaaaaaa,bbbbbbbbbbb,1717416000\naaaaaaaaaaa,https://youtu.be/ccccccccccc,1717416000000\n",
    "id,snippet,statistics\naaaaaaaaaaa,\"{'title': 'a\\'\\xe9', 'tags': ['b'], 'x': None}\",{'viewCount': '5'}\n",
    "videoId,commentId,text\naaaaaaaaaaa,Ug1,nice\nvideo_id,title,views\nbbbbbbbbbbb,T,1\n",
    r#"<feed xmlns:yt="http://www.youtube.com/xml/schemas/2015"><entry><yt:videoId>aaaaaaaaaaa</yt:videoId><title>&amp;&#233;<![CDATA[>]]></title>
     <media:group><media:community><media:statistics views="7"/></media:community></media:group></entry></feed>"#,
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

fn rounds() -> u64 {
    std::env::var("TUBEFLOW_FUZZ").map_or(20_000, |rounds| rounds.parse().unwrap())
}

/// Replays each input, and returns the numbers of observations and of rejects that came of all.
fn replay_each(rounds: u64, input: impl Fn(&mut ChaCha8Rng) -> Vec<u8>) -> (u64, u64) {
    /// Each run looks for the files' writers, which takes far longer than reading one of these.
    const FILES_IN_A_RUN: u64 = 50;
    let (mut random, mut accepted, mut rejected) = (ChaCha8Rng::seed_from_u64(rounds), 0, 0);
    for _ in 0..rounds.div_ceil(FILES_IN_A_RUN) {
        let folder = tempfile::tempdir().unwrap();
        // A file's name is part of the input. A random one may name two regions, and then every round is refused.
        let files = Vec::from_iter((0..FILES_IN_A_RUN).map(|number| folder.path().join(format!("input{number}"))));
        files.iter().for_each(|file| std::fs::write(file, input(&mut random)).unwrap());
        let mut options = Options::default();
        options.hints.date = random.random_bool(0.7).then_some(Time(1_700_000_000));
        options.columns.extend(random.random_bool(0.3).then(|| ColumnChoice::id_from("video")));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            let gathered = Gathered::default();
            options.replay(&files, None, &gathered, &Stop::default());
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
        assert!(outcome.is_ok(), "on one of the files in {}", folder.keep().display());
    }
    (accepted, rejected)
}

#[test]
fn damaged_input_is_read_or_refused_and_what_is_read_is_sound() {
    let (accepted, rejected) = replay_each(rounds(), |random| {
        let mut bytes = SEEDS.choose(random).unwrap().as_bytes().to_vec();
        (0..random.random_range(1..6)).for_each(|_| damage(&mut bytes, random));
        bytes
    });
    assert!(accepted > rounds() / 10 && rejected > rounds() / 10);
}

/// These formats hold offsets, so a byte is changed in its place more often than any are added or taken away.
fn damage_in_place(bytes: &mut Vec<u8>, random: &mut ChaCha8Rng) {
    let place = random.random_range(0..bytes.len());
    if random.random_bool(0.8) { bytes[place] = random.random() } else { damage(bytes, random) }
}

/// Says that `length` is a duration.
const ARROW_SCHEMA: &str = "/////3AAAAAQAAAAAAAKAAwABgAFAAgACgAAAAABBAAMAAAACAAIAAAABAAIAAAABAAAAAEAAAAUAAAAEAAUAAgABgAHAAwAAAAQABAA\
    AAAAAAESEAAAABwAAAAEAAAAAAAAAAYAAABsZW5ndGgAAAQABAAEAAAA";

fn parquet_file() -> Vec<u8> {
    let schema = "message m { required binary video_id (STRING); optional int64 views; optional int64 observed_at (TIMESTAMP_MILLIS); \
        optional group tags (LIST) { repeated group list { required binary element (STRING); } } }";
    let mut file =
        SerializedFileWriter::new(Vec::new(), Arc::new(parse_message_type(schema).unwrap()), Arc::default()).unwrap();
    let mut group = file.next_row_group().unwrap();
    for place in 0..4 {
        let mut column = group.next_column().unwrap().unwrap();
        let written = match place {
            0 => column.typed::<ByteArrayType>().write_batch(&["aaaaaaaaaaa".into(), "b".into()], None, None),
            3 => column.typed::<ByteArrayType>().write_batch(
                &["x".into(), "y".into()],
                Some(&[2, 2, 0]),
                Some(&[0, 1, 0]),
            ),
            _ => column.typed::<Int64Type>().write_batch(&[1_717_416_000_000], Some(&[1, 0]), None),
        };
        written.and_then(|_| column.close()).unwrap();
    }
    group.close().unwrap();
    file.append_key_value_metadata(KeyValue::new("ARROW:schema".to_owned(), ARROW_SCHEMA.to_owned()));
    file.into_inner().unwrap()
}

fn sqlite_file() -> Vec<u8> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let table = "pragma page_size = 512; create table t (video_id, views, date); \
        insert into t values ('aaaaaaaaaaa', 1.0, '2024-06-03'), (x'ff', null, 3)";
    rusqlite::Connection::open(&file).unwrap().execute_batch(table).unwrap();
    std::fs::read(file).unwrap()
}

/// The entries of a workbook, which are damaged before they are packed, so that the checksums still hold.
fn workbook_entries() -> Vec<(String, Vec<u8>)> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let (sheet, date) = (workbook.add_worksheet(), rust_xlsxwriter::Format::new().set_num_format("dd/mm/yy"));
    sheet.write_row(0, 0, ["video_id", "views", "date"]).unwrap().write(1, 0, "aaaaaaaaaaa").unwrap();
    sheet.write(1, 1, 5).unwrap().write_with_format(1, 2, 45_446.5, &date).unwrap();
    let mut archive = zip::ZipArchive::new(Cursor::new(workbook.save_to_buffer().unwrap())).unwrap();
    let count = archive.len();
    let entry = |index| {
        let (mut entry, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        entry.read_to_end(&mut bytes).unwrap();
        (String::from_utf8_lossy(entry.name_raw()).into_owned(), bytes)
    };
    (0..count).map(entry).filter(|(name, _)| !name.contains("theme") && !name.starts_with("docProps")).collect()
}

#[test]
fn damaged_workbooks_databases_parquet_files_and_archives_are_read_or_refused() {
    let (table, mut tar) = (b"video_id,views,date\naaaaaaaaaaa,1,2024-06-03\n", tar::Builder::new(Vec::new()));
    let mut header = tar::Header::new_gnu();
    header.set_size(table.len() as u64);
    tar.append_data(&mut header, "t.csv", &table[..]).unwrap();
    let (tar, mut bzip2) = (tar.into_inner().unwrap(), Vec::new());
    bzip2::read::BzEncoder::new(&table[..], bzip2::Compression::fast()).read_to_end(&mut bzip2).unwrap();
    let archives = [zstd::encode_all(&tar[..], 1).unwrap(), liblzma::encode_all(&table[..], 0).unwrap(), bzip2, tar];
    let (parquet, entries, rounds) = (parquet_file(), workbook_entries(), rounds() / 10);
    for files in [&archives[..], &[parquet], &[sqlite_file()]] {
        let (accepted, _) = replay_each(rounds, |random| {
            let mut bytes = files.choose(random).unwrap().clone();
            damage_in_place(&mut bytes, random);
            bytes
        });
        assert!(accepted > rounds / 20 && accepted < rounds);
    }
    let (accepted, _) = replay_each(rounds, |random| {
        let (mut archive, damaged) =
            (zip::ZipWriter::new(Cursor::new(Vec::new())), random.random_range(0..entries.len()));
        for (place, (name, mut bytes)) in entries.clone().into_iter().enumerate() {
            if place == damaged {
                damage_in_place(&mut bytes, random);
            }
            archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(&bytes).unwrap();
        }
        archive.finish().unwrap().into_inner()
    });
    assert!(accepted > rounds / 20 && accepted < rounds);
}

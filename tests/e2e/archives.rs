//! All that an archive holds is loaded or mentioned, and only damage is called damage.

use tar::{Builder, EntryType, Header};

use crate::harness::{Running, User, gzip, id, python, tar, zip};

const SOURCES: &str = "select source from sources";

fn table(video: char) -> String {
    format!("video_id,views\n{},5\n", id(video))
}

#[test]
fn a_link_in_a_tar_is_read_under_its_own_name_or_mentioned() {
    let (user, mut archive, mut header) = (User::new(), Builder::new(Vec::new()), Header::new_gnu());
    header.set_size(table('a').len() as u64);
    archive.append_data(&mut header, "./2024-06-01/US.csv", table('a').as_bytes()).unwrap();
    header.set_size(0);
    for (kind, path, target) in [
        (EntryType::Link, "2024-06-02/US.csv", "2024-06-01/US.csv"),
        (EntryType::Symlink, "2024-06-03/GB.csv", "../2024-06-04/US.csv"),
        (EntryType::Symlink, "2024-06-04/US.csv", "../2024-06-02/US.csv"),
        (EntryType::Symlink, "latest", "2024-06-04"),
        (EntryType::Symlink, "2024-06-05/US.csv", "/2024-06-01/US.csv"),
    ] {
        header.set_entry_type(kind);
        archive.append_link(&mut header, path, target).unwrap();
    }
    let log = user.replay(&[user.write("days.tar", archive.into_inner().unwrap())]).stderr;
    assert_eq!(
        user.sql("select string_agg(to_char(observed_at, 'DD ') || region, ', ' order by observed_at) from readings"),
        "01 US, 02 US, 03 GB, 04 US"
    );
    assert!(log.contains("days.tar/2024-06-05/US.csv is a link to") && !log.contains("latest"), "{log}");
}

#[test]
fn joined_tars_are_all_read_and_what_cannot_be_is_mentioned() {
    let [a, b, c] = ['a', 'b', 'c'].map(|video| tar(&[(&format!("{video}.csv"), table(video).as_bytes())]));
    for joined in [[&a[..], &b, &[0; 10_240], &c].concat(), [gzip(&a), gzip(&b), gzip(&c)].concat()] {
        let user = User::new();
        user.replay(&[user.write("all", joined), "--date", "2024-06-03", "--strict"]);
        assert_eq!(user.sql(SOURCES), "all/a.csv\nall/b.csv\nall/c.csv");
    }
    let user = User::new();
    let replay =
        |name, bytes: &[&[u8]]| user.run(&["replay", user.write(name, bytes.concat()), "--date", "2024-06-03"]);
    replay("cut.tar", &[&a, &b[..520]]).failed(&["cut.tar", "damaged"]);
    assert_eq!(user.sql(SOURCES), "");
    replay("more.tar", &[&a, table('b').as_bytes()]).succeeded().said(&["what follows the end of the archive"]);
    let [first, last] = ['d', 'e'].map(|video| zip(&[(&format!("{video}.csv"), table(video).as_bytes())]));
    replay("joined.zip", &[&first, &last]).failed(&["several zip archives"]);
}

#[test]
fn a_zip_entry_that_another_hides_is_mentioned() {
    let user = User::new();
    let rows = ['a', 'b'].map(table);
    let write = format!(
        "import zipfile\nwith zipfile.ZipFile('twice.zip', 'w') as z:\n    for t in {rows:?}: z.writestr('2024-06-03.csv', t)"
    );
    python(&write, user.dir.path());
    user.replay(&["twice.zip"]).said(&["entries of the same name"]);
}

/// Each has about 360 MB of text, which packs to less than a thousandth.
#[test]
fn a_tracker_that_repeats_its_texts_is_within_the_limit_on_unpacking() {
    let user = User::new();
    let write = "import duckdb\nrows = '''select 'video' || lpad((n % 20)::text, 6, '0') as video_id, n as views, \
        timestamp '2024-01-01' + to_hours(n // 20) as observed_at, repeat('so on ', 6000) as remark from range(10000) t(n)'''\n\
        duckdb.sql(f\"copy ({rows}) to 'tracker.jsonl.zst' (format json, compression zstd)\")\n\
        duckdb.sql(f\"copy ({rows}) to 'tracker.parquet' (compression zstd)\")";
    python(write, user.dir.path());
    user.replay(&["tracker.jsonl.zst", "tracker.parquet"]);
    assert_eq!(user.sql("select accepted, readings from sources, totals"), "10000|10000\n10000|10000");
}

#[test]
fn a_missing_folder_for_temporary_files_is_named_and_the_archive_is_not_blamed() {
    let user = User::new();
    let large = table('a') + &"\n".repeat(17 << 20);
    let inner = zip(&[("a.csv", large.as_bytes())]);
    let padded = [&inner[..], &vec![0; 17 << 20]].concat();
    for (name, bytes) in [("large.tar", tar(&[("a.csv", large.as_bytes())])), ("large.zip.gz", gzip(padded))] {
        let mut replay = user.command(&["replay", user.write(name, bytes), "--date", "2024-06-03"]);
        replay.env("TMPDIR", user.path("missing"));
        let log = Running::start(replay).finish().failed(&[name, "set TMPDIR to a folder"]).stderr;
        assert!(!log.contains("damaged"), "{log}");
    }
}

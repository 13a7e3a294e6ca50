//! The seeded fault run for files, which are rewritten, cut, forgotten and replayed at random moments.
//!
//! `verify` compares the results with the stored facts. This compares the stored facts with the files.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Write;

use nix::sys::signal::Signal;
use rand::rngs::ChaCha8Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use tubeflow_events::Stop;
use tubeflow_producer::replay::contents;

use crate::faults::{pause, setting};
use crate::harness::{User, assert_same};

const FILES: usize = 3;
const HEADER: &str = "video_id,date,remark,views\n";
/// How a stored reading is written to compare it with a row of a file.
const READING: &str = "video_id || to_char(observed_at, ',YYYY-MM-DD,') || views";

#[derive(Clone, Copy, Debug)]
enum Fault {
    DownloadAgain,
    DownloadOtherContent,
    Truncate,
    Forget,
    KillReplay,
    StopPacedReplay,
}

use Fault::*;

/// The first is small enough to be read at once, and the others are loaded as they are read.
fn new_content(file: usize, random: &mut ChaCha8Rng) -> String {
    let (remark, base) = ("x".repeat(if file == 0 { 10 } else { 120 }), random.random_range(100_000..900_000));
    let row = |row| format!("f{file}v{:08},2024-06-{:02},{remark},{}\n", row % 1500, row / 1500 + 1, base + row);
    HEADER.to_owned() + &String::from_iter((0..36_000).map(row))
}

fn readings(content: &str) -> BTreeSet<String> {
    let reading = |row: &str| row.split(',').filter(|cell| !cell.starts_with('x')).collect::<Vec<_>>().join(",");
    content.lines().skip(1).map(reading).collect()
}

/// As `curl URL > file` does.
fn download(user: &User, name: &str, content: &str, random: &mut ChaCha8Rng) {
    let mut file = File::create(user.path(name)).unwrap();
    for piece in content.as_bytes().chunks(content.len() / 7) {
        pause(random, 120);
        file.write_all(piece).unwrap();
    }
}

#[test]
fn whatever_befalls_the_files_a_last_replay_leaves_each_with_its_own_readings() {
    let mut random = ChaCha8Rng::seed_from_u64(setting("TUBEFLOW_SEED", 1) as u64);
    let kinds = [DownloadAgain, DownloadOtherContent, Truncate, Forget, KillReplay, StopPacedReplay];
    let mut faults: Vec<_> = kinds.into_iter().cycle().take(setting("TUBEFLOW_FAULTS", 12)).collect();
    faults.shuffle(&mut random);
    let user = User::with_private_database();
    let names: Vec<_> = (0..FILES).map(|file| format!("in/{file}.csv")).collect();
    let (mut files, mut ever_written) = (Vec::new(), BTreeSet::new());
    for (file, name) in names.iter().enumerate() {
        files.push(new_content(file, &mut random));
        user.write(name, &files[file]);
        ever_written.extend(readings(&files[file]));
    }
    // For the first half, each command hands its work to this pipeline. Later they take turns.
    let mut host = Some(user.start_streaming(&[]));
    for (step, &fault) in faults.iter().enumerate() {
        host.take_if(|_| step == faults.len() / 2).into_iter().for_each(|host| drop(host.finish().succeeded()));
        let file = random.random_range(0..FILES);
        let (name, content) = (&names[file][..], &mut files[file]);
        println!("fault {step}: {fault:?} of {name}");
        // Only a file that is not stored yet is loaded.
        *content = new_content(file, &mut random);
        ever_written.extend(readings(content));
        user.write(name, &content);
        let speed = if matches!(fault, StopPacedReplay | Forget) { &["--speed", "8d/s"][..] } else { &[] };
        let replay = user.start(&[&["replay", name], speed].concat());
        pause(&mut random, if speed.is_empty() { 600 } else { 3000 });
        let second = random.random_bool(0.3).then(|| user.start(&["replay", names.choose(&mut random).unwrap()]));
        match fault {
            DownloadAgain => download(&user, name, content, &mut random),
            DownloadOtherContent => {
                *content = new_content(file, &mut random);
                ever_written.extend(readings(content));
                download(&user, name, content, &mut random);
            }
            Truncate => {
                content.truncate(content[..random.random_range(200..content.len())].rfind('\n').unwrap() + 1);
                File::options().write(true).open(user.path(name)).unwrap().set_len(content.len() as u64).unwrap();
            }
            Forget => {
                let forget = user.run(&["forget", name]);
                assert!(forget.code == Some(0) || forget.stderr.contains("nothing was loaded"), "{forget:?}");
            }
            KillReplay => replay.send_signal(Signal::SIGKILL),
            StopPacedReplay => replay.send_signal(Signal::SIGINT),
        }
        let is_ended = matches!(fault, KillReplay | StopPacedReplay);
        for outcome in [replay].into_iter().chain(second).map(|replay| replay.finish()) {
            let has_noticed = outcome.stderr.contains("changed while it was being read");
            assert!(outcome.code == Some(0) || has_noticed || is_ended, "{outcome:?}");
        }
        let miscounted = "select name from facts.sources s \
            where name like 'in/%' and accepted <> (select count(*) from facts.observations where source_id = s.id)";
        assert_eq!(user.sql(miscounted), "", "a source counts what is stored of it");
    }
    drop(host);

    user.replay(&["in"]);
    for (name, content) in names.iter().zip(&files) {
        let digest = contents(&[user.path(name)], &Stop::default())[0].1;
        let stored = user.sql(&format!(
            "select ({READING}) collate \"C\" from facts.observations \
            where source_id = (select id from facts.sources where content = {digest}) order by 1"
        ));
        assert_same(&stored, &Vec::from_iter(readings(content)).join("\n"), name);
    }
    let all = user.sql(&format!("select {READING} from facts.observations"));
    assert_eq!(all.lines().find(|reading| !ever_written.contains(*reading)), None, "no file ever had this");
    user.run(&["verify"]).succeeded();
    user.run(&["forget", "in"]).succeeded();
    assert_eq!(user.sql("select count(*) from facts.observations"), "0");
}

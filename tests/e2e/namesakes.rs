//! Which sources `forget` takes when several folders, or several releases, have loaded the same names.

use std::fs;

use crate::harness::{Outcome, Running, User, id, wait_until};

const VIDEOS: &str = "select coalesce(string_agg(left(video_id, 1), '' order by video_id), '') from videos";

fn table(video: char) -> String {
    format!("video_id,date,views\n{},2024-06-03,5\n", id(video))
}

fn run_in(user: &User, folder: &str, arguments: &[&str]) -> Outcome {
    let mut command = user.command(arguments);
    command.current_dir(user.path(folder));
    Running::start(command).finish()
}

/// Each project has a file of its own name, and one whose name the other has too.
fn two_projects() -> User {
    let user = User::new();
    for (file, video) in [("one/exports/a.csv", 'a'), ("one/exports/x.csv", 'b'), ("two/exports/c.csv", 'c')] {
        user.write(file, table(video));
    }
    user.write("two/exports/x.csv", table('d'));
    for folder in ["one", "two"] {
        run_in(&user, folder, &["replay", "exports/"]).succeeded();
    }
    user
}

#[test]
fn a_folder_takes_its_own_files_and_not_those_of_its_namesake() {
    let user = two_projects();
    fs::remove_file(user.path("one/exports/a.csv")).unwrap();
    run_in(&user, "one", &["forget", "exports/"]).succeeded();
    assert_eq!(user.sql(VIDEOS), "cd");
    for _ in 0..2 {
        run_in(&user, "one", &["forget", "exports/"]).failed(&["nothing is forgotten", "two/exports/c.csv"]);
        let _ = fs::remove_dir_all(user.path("one/exports"));
    }
    assert_eq!(user.sql(VIDEOS), "cd");
}

#[test]
fn a_name_from_another_folder_counts_only_if_it_has_one_meaning() {
    let user = two_projects();
    user.run(&["forget", "exports/x.csv"]).failed(&["cannot tell", "one/exports/x.csv", "two/exports/x.csv"]);
    let forgot = user.run(&["forget", "exports/c.csv"]).succeeded().stdout;
    assert!(forgot.ends_with("two/exports/c.csv\n"), "{forgot}");
    assert_eq!(user.sql(VIDEOS), "abd");
}

#[test]
fn a_file_that_both_folders_have_goes_with_the_second_of_them() {
    let user = two_projects();
    for folder in ["one", "two"] {
        user.write(&format!("{folder}/exports/shared.csv"), table('s'));
        run_in(&user, folder, &["replay", "exports"]).succeeded();
    }
    run_in(&user, "one", &["forget", "exports"]).succeeded().said(&["also loaded from", "two/exports/shared.csv"]);
    assert_eq!(user.sql(VIDEOS), "cds");
    run_in(&user, "two", &["forget", "exports"]).succeeded();
    assert_eq!(user.sql(VIDEOS), "");
}

#[test]
fn a_folder_is_found_after_it_was_moved_and_through_a_link() {
    let user = two_projects();
    fs::rename(user.path("one/exports"), user.path("moved")).unwrap();
    std::os::unix::fs::symlink(user.path("two"), user.path("link")).unwrap();
    user.run(&["forget", "moved"]).succeeded();
    assert_eq!(user.sql(VIDEOS), "cd");
    fs::remove_file(user.path("two/exports/c.csv")).unwrap();
    user.run(&["forget", "link/exports"]).succeeded();
    assert_eq!(user.sql(VIDEOS), "");
}

#[test]
fn a_name_that_an_earlier_release_has_stored_is_refused_with_its_candidates_unless_a_file_settles_it() {
    let user = two_projects();
    user.try_sql("delete from facts.source_paths");
    let refusal =
        run_in(&user, "one", &["forget", "exports/"]).failed(&["cannot tell", "exports/c.csv", "exports/x.csv"]);
    user.run(&["forget", "exports"]).failed(&["cannot tell", "exports/a.csv", "--all-candidates"]);
    user.run(&["forget", "exports/x.csv"]).failed(&["cannot tell"]);
    assert_eq!(user.sql(VIDEOS), "abcd");
    let all = user.run(&["forget", "exports", "--all-candidates", "--dry-run"]).succeeded().stdout;
    assert_eq!(all.lines().count(), 4);

    run_in(&user, "one", &["forget", "exports/a.csv", "exports/x.csv"]).succeeded();
    assert_eq!(user.sql(VIDEOS), "cd");
    let candidate = refusal.stderr.lines().find(|line| line.contains("exports/c.csv")).unwrap();
    user.run(&["forget", candidate.split_whitespace().next().unwrap()]).succeeded();
    assert_eq!(user.sql(VIDEOS), "d");
    run_in(&user, "two", &["forget", "exports"]).succeeded();
}

#[test]
fn forgetting_the_streams_leaves_a_file_that_one_of_them_has_repeated() {
    let user = User::new();
    user.replay(&[user.write("a.csv", table('a'))]);
    for video in ['a', 'b'] {
        let mut stream = user.start(&["replay", "-"]);
        stream.send(table(video));
        stream.finish().succeeded();
    }
    user.run(&["forget", "stdin"]).succeeded();
    assert_eq!(user.sql(VIDEOS), "a");
}

/// Comparing each argument with each source would take half an hour.
#[test]
fn thousands_of_arguments_among_tens_of_thousands_of_sources_come_to_an_end() {
    let user = User::new();
    user.replay(&[user.write("a.csv", table('a'))]);
    user.sql(
        "insert into facts.sources (id, name, content, is_complete) \
        select 2 * n, 'in/' || n || '.csv', n, true from generate_series(1, 50000) n",
    );
    let names: Vec<_> = (1..=5000).map(|number| format!("in/{number}.csv")).collect();
    let mut forget = user.start(&Vec::from_iter(["forget"].into_iter().chain(names.iter().map(String::as_str))));
    wait_until("it has ended", || !forget.is_running());
    forget.finish().succeeded();
    assert_eq!(user.sql("select count(*) from sources"), "45001");
}

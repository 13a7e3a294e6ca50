use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::process::Command;

use nix::sys::signal::Signal;

use crate::harness::postgres::{program, unprivileged, unprivileged_command};
use crate::harness::{BINARY, Running, User, crawl_line};

fn is_running(user: &User) -> bool {
    user.path("data/postgres/server/data/postmaster.pid").exists()
}

#[test]
fn it_is_shared_while_a_pipeline_runs_and_the_last_to_leave_stops_it() {
    let user = User::with_private_database();
    user.run(&["query", "totals"]).failed(&["there is no database"]);
    let mut replay = user.start(&["replay", "-", "--date", "2007-02-22"]);
    replay.send(crawl_line('a', 1, ""));
    user.await_sql("table totals", "1|1|0");
    assert!(is_running(&user));

    assert_eq!(user.sql("show listen_addresses"), "");
    let home = user.path("data/postgres").metadata().unwrap();
    assert_eq!((home.mode() & 0o777, home.uid()), (0o700, nix::unistd::Uid::effective().as_raw()));
    std::fs::set_permissions(&user.dir, std::fs::Permissions::from_mode(0o755)).unwrap();
    let mut psql = Command::new(program("psql"));
    psql.args(["-U", "tubeflow", "-d", "postgres", "-c", "select", "-h"]).arg(user.path("data/postgres/server"));
    assert_eq!(unprivileged_command(&mut psql).output().unwrap().status.success(), unprivileged().is_none());

    replay.finish().succeeded();
    assert!(!is_running(&user));
    assert_eq!(user.sql("table totals"), "1|1|0");
    assert!(!is_running(&user));
}

#[test]
fn a_port_lets_in_the_reader_alone_with_its_password_and_only_while_it_is_asked_for() {
    let user = User::with_private_database();
    let mut replay = user.start(&["replay", "-", "--date", "2007-02-22"]);
    replay.send(crawl_line('a', 1, ""));
    user.await_sql("table totals", "1|1|0");
    let arguments = ["serve", "--listen", "127.0.0.1:0", "--postgres-listen", "127.0.0.1:0"];
    user.run(&arguments).failed(&["TUBEFLOW_READER_PASSWORD"]);
    let mut serve = user.command(&arguments);
    serve.env("TUBEFLOW_READER_PASSWORD", "secret");
    let mut serve = Running::start(serve);
    let url = serve.await_log("the reader may connect to ");
    let sql = |login: &str, statement: &str| {
        let url = url.replace("tubeflow_reader", login);
        user.run(&["psql", "--database-url", &url, "--", "-XAtw", "-c", statement])
    };
    assert_eq!(sql("tubeflow_reader:secret", "table totals").succeeded().stdout, "1|1|0\n");
    sql("tubeflow_reader:secret", "table facts.observations").failed(&["permission denied"]);
    sql("tubeflow_reader:wrong", "select").failed(&["password authentication failed"]);
    sql("tubeflow:secret", "select").failed(&["only tubeflow_reader may connect"]);
    serve.signal(Signal::SIGINT).succeeded();
    sql("tubeflow_reader:secret", "select").failed(&["Connection refused"]);
    replay.finish().succeeded();
}

#[test]
fn one_that_a_killed_pipeline_left_is_adopted() {
    let user = User::with_private_database();
    let mut replay = user.start(&["replay", "-", "--date", "2007-02-22"]);
    replay.send(crawl_line('a', 1, ""));
    user.await_sql("table totals", "1|1|0");
    replay.signal(Signal::SIGKILL);
    assert!(is_running(&user));
    user.replay(&[user.write("0301/0.txt", crawl_line('a', 2, ""))]);
    assert!(!is_running(&user));
    assert_eq!(user.sql("table totals"), "1|2|0");
}

#[test]
fn it_works_without_root_in_a_deep_folder_with_an_odd_name() {
    let user = User::with_private_database();
    std::fs::set_permissions(&user.dir, std::fs::Permissions::from_mode(0o777)).unwrap();
    // Copied by another process: a file that this one had open for writing might not be executable yet.
    assert!(Command::new("cp").arg(BINARY).arg(user.path("tubeflow")).status().unwrap().success());
    let data_dir = format!("Ann's \"data\" $HOME/{}", "deep/".repeat(30));
    let run = |arguments: &[&str]| {
        let mut command = Command::new(user.path("tubeflow"));
        unprivileged_command(command.args(arguments).args(["--data-dir", &data_dir]).current_dir(&user.dir));
        Running::start(command).finish().succeeded().stdout
    };
    run(&["replay", user.write("0222/0.txt", crawl_line('a', 1, ""))]);
    assert_eq!(run(&["query", "totals", "--format", "csv"]), "videos,readings,rejected\n1,1,0\n");
}

#[test]
fn without_postgres_the_error_names_the_package() {
    let user = User::with_private_database();
    let mut command = user.command(&["replay", user.write("0222/0.txt", crawl_line('a', 1, ""))]);
    command.env("TUBEFLOW_PG_BIN", user.path("nowhere"));
    Running::start(command).finish().failed(&["install the package postgresql"]);
}

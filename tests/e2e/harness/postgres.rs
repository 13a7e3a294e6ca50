//! One Postgres server on loopback, shared by the tests.

use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use nix::unistd::{Uid, User};

use super::{Shared, free_port, supervised, wait_until};

static SERVER: LazyLock<Shared> = LazyLock::new(|| {
    let dir = tempfile::tempdir().unwrap().keep();
    if let Some(account) = unprivileged() {
        std::os::unix::fs::chown(&dir, Some(account.uid.as_raw()), None).unwrap();
    }
    let mut initdb = Command::new(program("initdb"));
    initdb.args(["--no-sync", "--auth=trust", "--username=tester", "--encoding=UTF8", "--locale=C.UTF-8", "data"]);
    let output = unprivileged_command(initdb.current_dir(&dir)).output().unwrap();
    assert!(output.status.success(), "{output:?}");

    let (port, postgres) = (free_port().to_string(), program("postgres"));
    let server = [postgres.to_str().unwrap(), "-D", "data", "-h", "127.0.0.1", "-k", "", "-p", &port, "-F"];
    let supervisor = unprivileged_command(&mut supervised(&server, "QUIT", &dir, &dir.join("log"))).spawn().unwrap();
    let address = format!("postgres://tester@127.0.0.1:{port}");
    wait_until("Postgres is up", || psql(&address, "select"));
    Shared { address, _supervisor: supervisor }
});

/// The URL of a new, empty database.
pub fn new_database() -> String {
    static MADE: AtomicUsize = AtomicUsize::new(0);
    let name = format!("test{}", MADE.fetch_add(1, Ordering::Relaxed));
    assert!(psql(&SERVER.address, &format!("create database {name}")));
    format!("{}/{name}", SERVER.address)
}

/// The account to become, for tests that run as root.
pub fn unprivileged() -> Option<User> {
    Uid::effective().is_root().then(|| User::from_name("nobody").unwrap().unwrap())
}

pub fn unprivileged_command(command: &mut Command) -> &mut Command {
    match unprivileged() {
        Some(account) => command.uid(account.uid.as_raw()).gid(account.gid.as_raw()),
        None => command,
    }
}

fn psql(address: &str, statement: &str) -> bool {
    Command::new(program("psql"))
        .args([&format!("{address}/postgres"), "-Xc", statement])
        .output()
        .unwrap()
        .status
        .success()
}

pub fn program(name: &str) -> PathBuf {
    let debian =
        std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().map(|entry| entry.unwrap().path().join("bin"));
    let folder = std::env::var_os("TUBEFLOW_PG_BIN").map(PathBuf::from).or_else(|| debian.max());
    folder.unwrap_or_default().join(name)
}

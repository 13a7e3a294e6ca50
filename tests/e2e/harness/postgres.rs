//! Postgres servers on loopback. Most tests share one.

use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use nix::unistd::{Uid, User};

use super::free_port;
use super::service::{Service, certificate_command, new_dir, run};

pub static SHARED: LazyLock<Postgres> = LazyLock::new(Postgres::start);

pub struct Postgres {
    pub port: u16,
    pub service: Service,
}

impl Postgres {
    /// It trusts `tester`, and asks any other role for its password.
    pub fn start() -> Self {
        let (dir, port) = (new_dir(), free_port());
        if let Some(account) = unprivileged() {
            std::os::unix::fs::chown(&dir, Some(account.uid.as_raw()), None).unwrap();
        }
        let mut initdb = Command::new(program("initdb"));
        initdb.args(["--no-sync", "--username=tester", "--encoding=UTF8", "--locale=C.UTF-8", "data"]);
        run(unprivileged_command(initdb.current_dir(&dir)));
        run(unprivileged_command(&mut certificate_command(&dir)));
        std::fs::write(dir.join("data/pg_hba.conf"), "host all tester all trust\nhost all all all scram-sha-256\n")
            .unwrap();
        let flags = format!(
            "-D data -h 127.0.0.1 -k  -p {port} -F -l --ssl_cert_file=../certificate.pem --ssl_key_file=../key.pem"
        );
        let postgres = program("postgres");
        let service =
            Service::start(&dir, &[&[postgres.to_str().unwrap()], &flags.split(' ').collect::<Vec<_>>()[..]].concat());
        let postgres = Self { port, service };
        postgres.await_ready();
        postgres
    }

    pub fn await_ready(&self) {
        self.service.await_log("ready to accept connections");
    }

    /// The URL of a new, empty database.
    pub fn new_database(&self) -> String {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let url = |name: &str| format!("postgres://tester@127.0.0.1:{}/{name}?sslmode=disable", self.port);
        let name = format!("test{}", MADE.fetch_add(1, Ordering::Relaxed));
        run(Command::new(program("psql")).args([&url("postgres"), "-Xc", &format!("create database {name}")]));
        url(&name)
    }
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

/// That of the programs, unless they are on the `PATH`.
pub fn folder() -> Option<PathBuf> {
    let debian =
        std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().map(|entry| entry.unwrap().path().join("bin"));
    std::env::var_os("TUBEFLOW_PG_BIN").map(PathBuf::from).or_else(|| debian.max())
}

pub fn program(name: &str) -> PathBuf {
    folder().unwrap_or_default().join(name)
}

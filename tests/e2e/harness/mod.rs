pub mod browser;
pub mod expected;
pub mod kafka;
pub mod postgres;
pub mod proxy;
mod running;
pub mod service;
pub mod webhook;
pub mod youtube;

use std::io::Write;
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU16, Ordering};
use std::time::{Duration, Instant};

use flate2::write::GzEncoder;
pub use running::{Outcome, Running};
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_tubeflow");
/// The views that are no function of the observations alone.
const LOGS: [&str; 12] = [
    "alerts",
    "status",
    "forecast",
    "view_forecasts",
    "sources",
    "partial_sources",
    "rejects",
    "rules",
    "totals",
    "source_stats",
    "studies",
    "trend_events",
];

/// A user with an empty working folder and an empty database.
pub struct User {
    pub dir: TempDir,
    pub database_url: Option<String>,
    /// Every command gets it as `--study`.
    pub study: Option<&'static str>,
}

impl User {
    /// With a database on the shared server, which is quicker to make than a private one.
    pub fn new() -> Self {
        Self { database_url: Some(postgres::SHARED.new_database()), ..Self::with_private_database() }
    }

    pub fn with_private_database() -> Self {
        Self { dir: TempDir::new().unwrap(), database_url: None, study: None }
    }

    /// For reading one study of a database on the shared server.
    pub fn in_study(&self, study: &'static str) -> Self {
        Self { database_url: self.database_url.clone(), study: Some(study), ..Self::with_private_database() }
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        let (name, flags) = arguments.split_at(arguments.len().min(1));
        command.args(name).args(self.study.iter().flat_map(|study| ["--study", study]));
        command.args(flags).current_dir(&self.dir).env_clear().env("PATH", std::env::var_os("PATH").unwrap());
        command.envs(std::env::var_os("TUBEFLOW_PG_BIN").map(|folder| ("TUBEFLOW_PG_BIN", folder)));
        command.env("TUBEFLOW_DATA_DIR", self.path("data"));
        command.envs(self.database_url.iter().map(|url| ("TUBEFLOW_DATABASE_URL", url)));
        command
    }

    pub fn start(&self, arguments: &[&str]) -> Running {
        Running::start(self.command(arguments))
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        self.start(arguments).finish()
    }

    #[track_caller]
    pub fn replay(&self, arguments: &[&str]) -> Outcome {
        self.run(&[&["replay"], arguments].concat()).succeeded()
    }

    /// Starts `replay -` and waits for its first commit, so that a slow start uses up none of a message's lifetime.
    pub fn start_streaming(&self, flags: &[&str]) -> Running {
        let mut replay = self.start(&[&["replay", "-"], flags].concat());
        let expired = serde_json::json!({
            "version": 1, "topic": "statistics", "source": "poller", "video_id": id('a'), "views": 7,
            "observed_at": "2024-06-03T00:00:00Z", "expires_at": "1970-01-01T00:00:01Z",
        });
        replay.send(format!("{expired}\n"));
        self.await_sql("select accepted from sources where source = 'stdin'", "1");
        replay
    }

    /// Rows on lines, and cells between bars.
    #[track_caller]
    pub fn sql(&self, statement: &str) -> String {
        self.try_sql(statement).succeeded().stdout.trim_end().to_owned()
    }

    pub fn try_sql(&self, statement: &str) -> Outcome {
        let mut psql = self.command(&[
            "psql",
            "--",
            "-XAtq",
            "-c",
            "set timezone = 'UTC'",
            "-c",
            statement,
            "-v",
            "ON_ERROR_STOP=1",
        ]);
        // On Debian, the psql on the PATH is a wrapper that takes longer than most statements.
        psql.envs(postgres::folder().map(|folder| ("TUBEFLOW_PG_BIN", folder)));
        Running::start(psql).finish()
    }

    #[track_caller]
    pub fn await_sql(&self, statement: &str, expected: &str) {
        wait_until(&format!("{statement} gives {expected}"), || self.try_sql(statement).stdout.trim_end() == expected);
    }

    /// Keeps all others out of a table until the returned session is finished.
    pub fn lock(&self, table: &str) -> Running {
        self.lock_in_mode(table, "access exclusive")
    }

    /// The mode `share` lets readers pass.
    pub fn lock_in_mode(&self, table: &str, mode: &str) -> Running {
        let mut session = self.start(&["psql"]);
        session.send(format!("begin; lock table {table} in {mode} mode;\n"));
        self.await_lock(table, &format!("granted and mode ilike '{}lock'", mode.replace(' ', "")));
        session
    }

    pub fn await_blocked(&self, table: &str) {
        self.await_lock(table, "not granted");
    }

    fn await_lock(&self, table: &str, state: &str) {
        let locks = "pg_locks join pg_database d on d.oid = database and datname = current_database()";
        self.await_sql(
            &format!("select count(*) > 0 from {locks} where relation = '{table}'::regclass and {state}"),
            "t",
        );
    }

    #[track_caller]
    pub fn csv(&self, view: &str) -> String {
        self.run(&["query", view, "--format", "csv", "--raw"]).succeeded().stdout
    }

    /// Every row of every result.
    pub fn results(&self) -> String {
        self.sql(&self.results_statement())
    }

    /// It names the views and the columns that the database has now, so it gives the same after an upgrade adds some.
    pub fn results_statement(&self) -> String {
        let views = self.sql(
            "select table_name, string_agg(quote_ident(column_name), ', ' order by ordinal_position) \
            from information_schema.columns where table_schema = 'analytics' group by 1",
        );
        let views = views.lines().filter_map(|line| line.split_once('|')).filter(|(view, _)| !LOGS.contains(view));
        let rows: Vec<_> = views
            .map(|(view, columns)| format!("select '{view} ' || row({columns})::text as row from {view}"))
            .collect();
        format!("{} order by row", rows.join(" union all "))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.dir.path().join(name)
    }

    /// Writes a file, and returns its name.
    pub fn write<'a>(&self, name: &'a str, content: impl AsRef<[u8]>) -> &'a str {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        name
    }
}

/// Shows the first line that differs, and not two whole dumps.
#[track_caller]
pub fn assert_same(actual: &str, expected: &str, context: &str) {
    for (actual, expected) in actual.lines().zip(expected.lines()) {
        assert_eq!(actual, expected, "{context}");
    }
    assert_eq!(actual.lines().count(), expected.lines().count(), "{context}");
}

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(90);
    // A look often starts programs, which would take the cores from what is waited for.
    let mut pause = Duration::from_millis(25);
    while !condition() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(pause);
        pause = Duration::from_millis(200).min(pause * 5 / 4);
    }
}

/// Below the range from which the system gives ports to clients, so that a server finds it still free.
pub fn free_port() -> u16 {
    static NEXT: AtomicU16 = AtomicU16::new(0);
    let next = || 12_000 + (std::process::id() % 80) as u16 * 250 + NEXT.fetch_add(1, Ordering::Relaxed);
    std::iter::repeat_with(next).find(|&port| TcpListener::bind(("127.0.0.1", port)).is_ok()).unwrap()
}

pub fn http() -> &'static reqwest::blocking::Client {
    static CLIENT: LazyLock<reqwest::blocking::Client> = LazyLock::new(|| {
        reqwest::blocking::Client::builder().no_proxy().timeout(Duration::from_secs(120)).build().unwrap()
    });
    &CLIENT
}

pub fn get(url: &str) -> String {
    http().get(url).send().unwrap().text().unwrap()
}

/// A path in the project.
pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// Runs a script with the Python tools that `scripts/test` installs, and returns what it prints.
pub fn python(script: &str, dir: &Path) -> String {
    let mut python = Command::new("python3");
    python.args(["-c", script]).current_dir(dir);
    Running::start(python).finish().succeeded().stdout.trim_end().to_owned()
}

/// A path in the folder of real data.
pub fn sample(path: &str) -> String {
    format!("{}/{path}", std::env::var("TUBEFLOW_SAMPLES").expect("TUBEFLOW_SAMPLES names the real data"))
}

/// A crawl's line for the video whose id is `letter` eleven times.
pub fn crawl_line(letter: char, views: i64, related: &str) -> String {
    let related: String = related.chars().map(|letter| format!("\t{}", id(letter))).collect();
    format!("{}\tuploader{letter}\t700\tMusic\t200\t{views}\t4.5\t10\t3{related}\n", id(letter))
}

pub fn id(letter: char) -> String {
    letter.to_string().repeat(11)
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn tar(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, bytes) in entries {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        archive.append_data(&mut header, name, *bytes).unwrap();
    }
    archive.into_inner().unwrap()
}

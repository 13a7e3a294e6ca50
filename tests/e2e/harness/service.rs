use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::postgres::unprivileged_command;
use super::wait_until;

/// A shell runs the server, and ends it when its stdin closes. So the server goes however the tests end.
const SUPERVISOR: &str = r#"
    signal=$1; shift
    setsid "$@" </dev/null & echo $! >pid
    read -r then
    kill -CONT $!; kill -"$signal" -$!; wait
    [ "$then" = restart ] || rm -rf "$PWD""#;

/// A server in a temporary folder of its own, which holds its `log`.
pub struct Service {
    pub dir: PathBuf,
    command: Vec<String>,
    /// Postgres refuses root, and needs SIGQUIT to take its children along.
    is_postgres: bool,
    supervisor: Child,
}

pub fn new_dir() -> PathBuf {
    tempfile::tempdir().unwrap().keep()
}

impl Service {
    pub fn start(dir: &Path, command: &[&str]) -> Self {
        let (is_postgres, command) =
            (command[0].ends_with("postgres"), Vec::from_iter(command.iter().map(|word| word.to_string())));
        Self { supervisor: supervise(dir, &command, is_postgres), dir: dir.to_owned(), command, is_postgres }
    }

    /// Kills it without warning, and starts it again on the same data.
    pub fn crash_and_restart(&mut self) {
        std::io::Write::write_all(self.supervisor.stdin.as_mut().unwrap(), b"restart\n").unwrap();
        self.supervisor.wait().unwrap();
        self.supervisor = supervise(&self.dir, &self.command, self.is_postgres);
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(std::fs::read_to_string(self.dir.join("pid")).unwrap().trim().parse().unwrap()), signal)
            .unwrap();
    }

    #[track_caller]
    pub fn await_log(&self, text: &str) {
        let log = || std::fs::read_to_string(self.dir.join("log")).unwrap();
        wait_until(&format!("{} says {text}", self.dir.join("log").display()), || log().contains(text));
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        self.supervisor.wait().unwrap();
    }
}

fn supervise(dir: &Path, command: &[String], is_postgres: bool) -> Child {
    let log = std::fs::File::create(dir.join("log")).unwrap();
    let mut shell = Command::new("bash");
    shell.args(["-c", SUPERVISOR, "bash", if is_postgres { "QUIT" } else { "KILL" }]).args(command).current_dir(dir);
    shell.stdin(Stdio::piped()).stdout(log.try_clone().unwrap()).stderr(log);
    if is_postgres { unprivileged_command(&mut shell) } else { &mut shell }.spawn().unwrap()
}

/// Writes `key.pem`, and `certificate.pem` for 127.0.0.1, signed by itself.
pub fn certificate_command(dir: &Path) -> Command {
    let mut openssl = Command::new("openssl");
    openssl.args("req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1".split(' '));
    openssl.args(["-keyout", "key.pem", "-out", "certificate.pem"]).current_dir(dir);
    openssl
}

#[track_caller]
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8_lossy(&output.stdout).into_owned()
}

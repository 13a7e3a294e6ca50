//! The private server. It has no TCP port, and its socket lies in a folder that only its owner may enter.
//!
//! `postgres/` in the data folder belongs to the user, and holds two locks and `server/`. Postgres
//! refuses to run as root, so for root `server/` belongs to an unprivileged account. That account
//! cannot pass `postgres/`, and reaches `server/` through an inherited descriptor. The descriptor's
//! path is also short enough for a socket, however deep the data folder is.

use std::fs::{self, DirBuilder, File, Permissions};
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, chown};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use nix::unistd::{Uid, User};
use tubeflow_events::{Error, Explain, Result};

use super::programs;

const SETTINGS: [&str; 12] = [
    "listen_addresses=",
    "port=5432",
    "unix_socket_permissions=0700",
    "shared_buffers=256MB",
    "work_mem=32MB",
    "max_wal_size=4GB",
    "wal_level=minimal",
    "max_wal_senders=0",
    // A start holds a lock on each table, index and view of each study.
    "max_locks_per_transaction=256",
    "timezone=UTC",
    "jit=off",
    // A failed statement's text may be a user's data.
    "log_min_error_statement=panic",
];

/// Postgres needs room for a few files of its log, which have 16 MB each.
pub const LEAST_ROOM: u64 = 64 << 20;
const START_PATIENCE: Duration = Duration::from_secs(20);
const LOOK_EVERY: Duration = Duration::from_millis(3);
const ANSWER_PATIENCE: Duration = Duration::from_secs(2);
/// The protocol's shortest question, which asks whether the server offers TLS.
const SSL_REQUEST: [u8; 8] = [0, 0, 0, 8, 4, 210, 22, 47];

pub struct Server {
    home: PathBuf,
    folder: File,
    /// Held shared by each process that uses the server.
    users: File,
    /// Held while a process joins or leaves.
    control: File,
}

impl Server {
    pub fn exists(data_dir: &Path) -> bool {
        data_dir.join("postgres/server/data").try_exists().unwrap_or(true)
    }

    /// Joins the server, making and starting it as needed. One that a killed process left is adopted.
    pub fn join(data_dir: &Path) -> Result<Self> {
        let server = Self::open(data_dir).explain(|| unusable(data_dir))?;
        server.control.lock().and_then(|()| server.users.lock_shared()).explain(|| unusable(data_dir))?;
        // After a kill, the old server's processes take a moment to go.
        let deadline = Instant::now() + START_PATIENCE;
        while let Err(error) = server.ensure_running() {
            if Instant::now() > deadline || !server.socket_dir().join("data/postmaster.pid").exists() {
                return Err(error);
            }
            std::thread::sleep(START_PATIENCE / 50);
        }
        Ok(server)
    }

    pub fn ensure_running(&self) -> Result<()> {
        self.control.lock().explain(|| unusable(&self.home))?;
        let started = if self.is_ready() { Ok(()) } else { self.start() };
        self.control.unlock().explain(|| unusable(&self.home)).and(started)
    }

    pub fn discard(data_dir: &Path) -> Result<()> {
        let server = Self::open(data_dir).explain(|| unusable(data_dir))?;
        server.control.lock().explain(|| unusable(data_dir))?;
        if server.users.try_lock().is_err() {
            return Err(
                Error::new(format!("the database in {} is in use", data_dir.display())).hint("stop what uses it")
            );
        }
        server.stop()?;
        remove(&server.home.join("server/data")).explain(|| unusable(data_dir))
    }

    /// Valid in this process and in its children.
    pub fn socket_dir(&self) -> PathBuf {
        let by_descriptor = PathBuf::from(format!("/proc/self/fd/{}", self.folder.as_raw_fd()));
        if by_descriptor.is_dir() { by_descriptor } else { self.home.join("server") }
    }

    pub fn socket(&self) -> PathBuf {
        self.socket_dir().join(".s.PGSQL.5432")
    }

    /// Any other role is trusted, since only the owner can reach the socket.
    pub fn ask_for_password_of(&self, role: &str) -> Result<()> {
        let rules = format!("local all {role} scram-sha-256\nlocal all all trust\n");
        let file = self.socket_dir().join("data/pg_hba.conf");
        if fs::read_to_string(&file).is_ok_and(|old| old == rules) {
            return Ok(());
        }
        fs::write(file, rules).explain(|| unusable(&self.home))?;
        self.run("pg_ctl", "data", &["reload"], &|| false)
    }

    fn open(data_dir: &Path) -> io::Result<Self> {
        let home = std::path::absolute(data_dir.join("postgres"))?;
        let path = home.join("server");
        DirBuilder::new().recursive(true).mode(0o700).create(&path)?;
        fs::set_permissions(&home, Permissions::from_mode(0o700))?;
        if Uid::effective().is_root() && path.metadata()?.uid() == 0 {
            let account = ["postgres", "nobody"].into_iter().find_map(|name| User::from_name(name).ok()?);
            let account =
                account.ok_or_else(|| io::Error::other("there is no account postgres or nobody to run it as"))?;
            chown(&path, Some(account.uid.as_raw()), Some(account.gid.as_raw()))?;
        }
        let folder = File::open(&path)?;
        fcntl(&folder, FcntlArg::F_SETFD(FdFlag::empty()))?;
        Ok(Self {
            folder,
            users: File::create(home.join("users.lock"))?,
            control: File::create(home.join("control.lock"))?,
            home,
        })
    }

    fn is_running(&self) -> bool {
        is_served(&self.socket())
    }

    /// One that a killed process left may still be starting or stopping.
    fn is_ready(&self) -> bool {
        let status = || fs::read_to_string(self.socket_dir().join("data/postmaster.pid")).unwrap_or_default();
        // In this order, since a new server replaces a killed one's status before it answers.
        self.is_running() && status().lines().any(|line| line.trim() == "ready")
    }

    fn start(&self) -> Result<()> {
        let dir = self.socket_dir();
        if !dir.join("data").exists() {
            self.initialise()?;
        }
        // Its last lines explain a failed start, so they must be this start's.
        let _ = fs::rename(dir.join("log"), dir.join("log.old"));
        let sockets = format!("unix_socket_directories='{}'", dir.display());
        let options: Vec<_> =
            SETTINGS.into_iter().chain([&sockets[..]]).map(|setting| format!("-c {setting}")).collect();
        let log = format!("--log={}", dir.join("log").display());
        self.run(
            "pg_ctl",
            "data",
            &["start", "--wait", "--timeout=3600", &log, "--options", &options.join(" ")],
            &|| self.is_ready(),
        )
    }

    /// Works under another name, so that an interrupted run leaves no half-made database.
    fn initialise(&self) -> Result<()> {
        let (new, failed) = (self.socket_dir().join("new"), || unusable(&self.home));
        let initdb = |locale| {
            remove(&new).explain(failed)?;
            self.run("initdb", "new", &["--username=tubeflow", "--auth=trust", "--encoding=UTF8", locale], &|| false)
        };
        initdb("--locale=C.UTF-8").or_else(|_| initdb("--locale=C"))?;
        fs::rename(&new, self.socket_dir().join("data")).explain(failed)
    }

    fn stop(&self) -> Result<()> {
        if self.is_running() {
            self.run("pg_ctl", "data", &["stop", "--wait", "--timeout=3600", "--mode=fast"], &|| {
                !self.socket_dir().join("data/postmaster.pid").exists()
            })
        } else {
            Ok(())
        }
    }

    /// `pg_ctl` looks for its result only ten times a second, so it is cut short once `is_done` shows that.
    fn run(&self, program: &str, data: &str, arguments: &[&str], is_done: &dyn Fn() -> bool) -> Result<()> {
        let dir = self.socket_dir();
        let major = fs::read_to_string(dir.join("data/PG_VERSION")).ok().and_then(|text| text.trim().parse().ok());
        let mut command = Command::new(programs::server(major)?.join(program));
        // In a process group of its own, Ctrl-C does not reach it. It gets none of our secrets.
        command.env_clear().envs(std::env::vars_os().filter(|(name, _)| name == "PATH" || name == "LD_LIBRARY_PATH"));
        command.env("PGDATA", dir.join(data)).args(arguments).current_dir("/").stdin(Stdio::null()).process_group(0);
        let failed = || {
            Error::new(format!("{program} failed for the private database in {}", self.home.display()))
                .hint("mend the cause, or pass another --data-dir or a --database-url")
        };
        if Uid::effective().is_root() {
            let owner = self.folder.metadata().explain(failed)?;
            command.uid(owner.uid()).gid(owner.gid());
        }
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().explain(failed)?;
        while child.try_wait().explain(failed)?.is_none() {
            if is_done() {
                return child.kill().and_then(|()| child.wait()).map(drop).explain(failed);
            }
            std::thread::sleep(LOOK_EVERY);
        }
        let output = child.wait_with_output().explain(failed)?;
        if output.status.success() {
            return Ok(());
        }
        let log = fs::read_to_string(dir.join("log")).unwrap_or_default();
        let lines: Vec<_> = log.lines().collect();
        Err(lack_of_room(&self.home, LEAST_ROOM)
            .into_iter()
            .fold(failed(), Error::because)
            .because(String::from_utf8_lossy(&output.stderr))
            .because(lines[lines.len().saturating_sub(4)..].join("\n")))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let is_last = self.control.lock().and_then(|()| self.users.unlock()).is_ok() && self.users.try_lock().is_ok();
        if is_last && let Err(error) = self.stop() {
            tracing::error!(error = &error as &dyn std::error::Error);
        }
    }
}

/// A server that has just been killed still takes a connection, and then drops it. One that is slow to answer is there.
fn is_served(socket: &Path) -> bool {
    let answer = UnixStream::connect(socket).and_then(|mut server| {
        server.set_read_timeout(Some(ANSWER_PATIENCE))?;
        server.write_all(&SSL_REQUEST)?;
        server.read_exact(&mut [0])
    });
    answer.err().is_none_or(|error| error.kind() == io::ErrorKind::WouldBlock)
}

/// Says so if the folder's disk has fewer free bytes than `least`.
pub fn lack_of_room(folder: &Path, least: u64) -> Option<String> {
    let disk = nix::sys::statvfs::statvfs(folder).ok()?;
    let free = disk.blocks_available() * disk.fragment_size();
    (free < least)
        .then(|| format!("the disk of {} is full, with {} MB free; make room there", folder.display(), free >> 20))
}

fn remove(folder: &Path) -> io::Result<()> {
    if folder.exists() { fs::remove_dir_all(folder) } else { Ok(()) }
}

fn unusable(dir: &Path) -> Error {
    Error::new(format!("cannot keep a database in {}", dir.display())).hint("pass a --data-dir that you may write to")
}

#[cfg(test)]
mod tests {
    use std::os::unix::net::UnixListener;

    use super::*;

    #[test]
    fn a_disk_with_too_little_room_is_named() {
        let folder = tempfile::tempdir().unwrap();
        assert!(lack_of_room(folder.path(), u64::MAX).unwrap().contains("is full"));
        assert_eq!(lack_of_room(folder.path(), 1), None);
    }

    #[test]
    fn a_server_that_takes_a_connection_and_then_goes_is_not_running_but_a_slow_one_is() {
        let folder = tempfile::tempdir().unwrap();
        let socket = folder.path().join("socket");
        let listener = UnixListener::bind(&socket).unwrap();
        std::thread::scope(|scope| {
            scope.spawn(|| drop(listener.accept()));
            assert!(!is_served(&socket));
        });
        assert!(is_served(&socket));
    }
}

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::wait_until;

pub struct Running {
    child: Child,
    stdout: Capture,
    stderr: Capture,
}

#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

struct Capture(Arc<Mutex<Vec<u8>>>, Option<JoinHandle<()>>);

impl Capture {
    fn of(mut stream: impl Read + Send + 'static) -> Self {
        let bytes = Arc::new(Mutex::new(Vec::new()));
        let shared = bytes.clone();
        let reader = std::thread::spawn(move || {
            let mut chunk = [0; 8192];
            while let Ok(length @ 1..) = stream.read(&mut chunk) {
                shared.lock().unwrap().extend(&chunk[..length]);
            }
        });
        Self(bytes, Some(reader))
    }

    fn so_far(&self) -> String {
        String::from_utf8_lossy(&self.0.lock().unwrap()).into_owned()
    }

    fn whole(&mut self) -> String {
        self.1.take().unwrap().join().unwrap();
        self.so_far()
    }
}

impl Running {
    pub fn start(mut command: Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        Self {
            stdout: Capture::of(child.stdout.take().unwrap()),
            stderr: Capture::of(child.stderr.take().unwrap()),
            child,
        }
    }

    pub fn send(&mut self, input: impl AsRef<[u8]>) {
        self.child.stdin.as_mut().unwrap().write_all(input.as_ref()).unwrap();
    }

    /// Waits for a line of stderr with `start` in it, and returns the rest of that line.
    #[track_caller]
    pub fn await_log(&mut self, start: &str) -> String {
        let mut rest = None;
        wait_until(&format!("the log says {start}"), || {
            let has_ended = self.child.try_wait().unwrap().is_some();
            let log = self.stderr.so_far();
            rest = log.split_once(start).and_then(|(_, rest)| Some(rest.split_once('\n')?.0.to_owned()));
            assert!(rest.is_some() || !has_ended, "it ended without saying {start}: {log}");
            rest.is_some()
        });
        rest.unwrap()
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    pub fn log(&self) -> String {
        self.stderr.so_far()
    }

    pub fn printed(&self) -> String {
        self.stdout.so_far()
    }

    pub fn send_signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.id() as i32), signal).unwrap();
    }

    /// Sends a signal and waits for the end, with stdin still open.
    pub fn signal(mut self, signal: Signal) -> Outcome {
        self.send_signal(signal);
        self.wait()
    }

    pub fn finish(mut self) -> Outcome {
        drop(self.child.stdin.take());
        self.wait()
    }

    fn wait(&mut self) -> Outcome {
        let _open = self.child.stdin.take();
        Outcome { code: self.child.wait().unwrap().code(), stdout: self.stdout.whole(), stderr: self.stderr.whole() }
    }
}

/// After a failed test. SIGTERM first, so that it stops its private database.
impl Drop for Running {
    fn drop(&mut self) {
        for _ in 0..200 {
            if self.child.try_wait().unwrap().is_some() {
                return;
            }
            if self.child.stdin.take().is_some() {
                eprintln!("still running: {}", self.stderr.so_far());
                let _ = kill(Pid::from_raw(self.child.id() as i32), Signal::SIGTERM);
            }
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
        let _ = self.child.kill();
    }
}

impl Outcome {
    #[track_caller]
    pub fn succeeded(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    /// Ended with status 1, and said each of these.
    #[track_caller]
    pub fn failed(self, mentions: &[&str]) -> Self {
        assert_eq!(self.code, Some(1), "{}", self.stderr);
        self.said(mentions)
    }

    /// As `failed`, with the status of wrong usage.
    #[track_caller]
    pub fn misused(self, mentions: &[&str]) -> Self {
        assert_eq!(self.code, Some(2), "{}", self.stderr);
        self.said(mentions)
    }

    #[track_caller]
    pub fn said(self, mentions: &[&str]) -> Self {
        for mention in mentions {
            assert!(self.stderr.contains(mention), "{mention:?} is not in: {}", self.stderr);
        }
        self
    }
}

//! Watches how much more memory this process can have.
//!
//! Linux kills a process that takes too much, without a word. So a thread reads the limits of the machine and of the
//! container often enough for the process to end by itself first.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// What is left to Postgres and to the kernel, of the machine's or the container's memory.
const RESERVE: u64 = 150 << 20;
/// When a machine is full and this process is smaller, its end would not help.
const LEAST_TO_BLAME: u64 = 200 << 20;
/// No load takes memory faster, in bytes a second. The thread looks again before the room could be gone.
const FASTEST_GROWTH: f64 = 4e9;
const PAUSES: [f64; 2] = [0.005, 0.25];

static LATEST: Mutex<Option<Memory>> = Mutex::new(None);

/// In bytes.
#[derive(Clone, Copy)]
pub struct Memory {
    pub used: u64,
    /// What it uses, and what it can still have.
    pub limit: u64,
    limited_by: &'static str,
}

impl Memory {
    /// At most a quarter of a second old, and newer when little is left. `None` unless it is watched.
    pub fn last_seen() -> Option<Self> {
        *LATEST.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn now() -> Option<Self> {
        Self::last_seen().and_then(|seen| Some(Self { used: resident()?, ..seen }))
    }

    pub fn room(self) -> u64 {
        self.limit.saturating_sub(self.used)
    }

    fn read(most: Option<u64>, groups: &[PathBuf]) -> Option<Self> {
        let used = resident()?;
        let with_room = |room: u64| (used + room).saturating_sub(RESERVE).max(LEAST_TO_BLAME);
        let limits = [
            (most, "--max-memory"),
            (groups.iter().filter_map(|group| room_in(group)).min().map(with_room), "its container"),
            (room_on_machine().map(with_room), "this machine"),
        ];
        let (limit, limited_by) = limits.into_iter().filter_map(|(limit, whose)| Some((limit?, whose))).min()?;
        Some(Self { used, limit, limited_by })
    }
}

impl fmt::Display for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [used, limit] = [self.used, self.limit].map(|bytes| bytes as f64 / 1e9);
        write!(f, "it took {used:.2} GB, and {} allows it {limit:.2} GB", self.limited_by)
    }
}

/// Calls `when_full` on a thread of its own once no room is left. Where the system tells nothing, it does nothing.
pub fn watch(most: Option<u64>, when_full: impl FnOnce(Memory) + Send + 'static) {
    let groups = control_groups(&read(Path::new("/proc/self/cgroup")).unwrap_or_default(), Path::new("/sys/fs/cgroup"));
    std::thread::spawn(move || {
        while let Some(memory) = Memory::read(most, &groups) {
            *LATEST.lock().unwrap_or_else(PoisonError::into_inner) = Some(memory);
            if memory.room() == 0 {
                return when_full(memory);
            }
            std::thread::sleep(Duration::from_secs_f64(
                (memory.room() as f64 / FASTEST_GROWTH).clamp(PAUSES[0], PAUSES[1]),
            ));
        }
    });
}

fn resident() -> Option<u64> {
    Some(field(&read(Path::new("/proc/self/status"))?, "VmRSS:")? << 10)
}

fn room_on_machine() -> Option<u64> {
    let figures = read(Path::new("/proc/meminfo"))?;
    Some((field(&figures, "MemAvailable:")? + field(&figures, "SwapFree:").unwrap_or(0)) << 10)
}

/// The folders of this process's group and of those above it that have a limit, in either version of control groups.
fn control_groups(membership: &str, mounted_at: &Path) -> Vec<PathBuf> {
    let own_groups = membership.lines().filter_map(|line| match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, controller @ ("" | "memory"), group] => Some((mounted_at.join(controller), Path::new(group))),
        _ => None,
    });
    let folders = own_groups.flat_map(|(root, group)| {
        group.ancestors().map(move |group| root.join(group.strip_prefix("/").unwrap_or(group)))
    });
    // The first version writes "no limit" as a number near 2⁶³.
    folders.filter(|folder| room_in(folder).is_some_and(|room| room < 1 << 60)).collect()
}

/// Cached files count as room, since the kernel drops them first.
fn room_in(group: &Path) -> Option<u64> {
    let number = |name: &str| read(&group.join(name))?.trim().parse::<u64>().ok();
    let (limit, used, prefix) = match number("memory.max") {
        Some(limit) => (limit, number("memory.current")?, ""),
        None => (number("memory.limit_in_bytes")?, number("memory.usage_in_bytes")?, "total_"),
    };
    let figures = read(&group.join("memory.stat"))?;
    let cached: u64 =
        ["active_file", "inactive_file"].iter().filter_map(|kind| field(&figures, &format!("{prefix}{kind}"))).sum();
    Some(limit.saturating_sub(used.saturating_sub(cached)))
}

fn read(path: &Path) -> Option<String> {
    std::fs::read_to_string(path).ok()
}

/// The number after the first word of a line.
fn field(figures: &str, name: &str) -> Option<u64> {
    let mut lines = figures.lines().map(str::split_whitespace);
    lines.find_map(|mut words| (words.next() == Some(name)).then(|| words.next()?.parse().ok())?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_containers_room_is_its_limit_less_what_cannot_be_dropped_in_either_version_and_at_any_level() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("a/b/memory.max", "max\n"),
            ("a/memory.max", "1000\n"),
            ("a/memory.current", "700\n"),
            ("a/memory.stat", "anon 400\ninactive_file 200\nactive_file 100\n"),
            ("memory/memory.limit_in_bytes", "500\n"),
            ("memory/memory.usage_in_bytes", "450\n"),
            ("memory/memory.stat", "inactive_file 1\ntotal_inactive_file 20\n"),
        ] {
            std::fs::create_dir_all(root.path().join(file).parent().unwrap()).unwrap();
            std::fs::write(root.path().join(file), text).unwrap();
        }
        let rooms = |membership| {
            Vec::from_iter(control_groups(membership, root.path()).iter().filter_map(|group| room_in(group)))
        };
        assert_eq!(
            [rooms("0::/a/b\n"), rooms("5:cpu:/a\n4:memory:/not/mounted\n0::/\n"), rooms("0::/\n")],
            [vec![600], vec![70], vec![]]
        );
    }
}

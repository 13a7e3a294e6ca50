//! Finds the installed Postgres programs, which are seldom on the `PATH`.

use std::path::{Path, PathBuf};
use std::process::Command;

use tubeflow_events::{Error, Result};

const OLDEST: u32 = 13;
/// Each holds a folder for each version, whose name starts so and which has a `bin`.
const HOMES: [(&str, &str); 4] = [
    ("/usr/lib/postgresql", ""),
    ("/usr", "pgsql"),
    ("/opt/homebrew/opt", "postgresql"),
    ("/usr/local/opt", "postgresql"),
];

/// The folder of the server's programs: of `major`, which a data folder needs, or else of the newest version.
pub fn server(major: Option<u32>) -> Result<PathBuf> {
    let installed = folders().into_iter().filter_map(|folder| Some((version(&folder)?, folder)));
    let usable = installed.filter(|(version, _)| major.map_or(*version >= OLDEST, |major| *version == major));
    usable.max().map(|(_, folder)| folder).ok_or_else(|| {
        let (error, package) = match major {
            Some(major) => {
                (format!("the private database needs Postgres {major}, which made it"), format!("postgresql-{major}"))
            }
            None => (
                format!("the private database needs Postgres {OLDEST} or later, and none is installed"),
                "postgresql".into(),
            ),
        };
        Error::new(error).hint(format!(
            "install the package {package}, set TUBEFLOW_PG_BIN to the folder of its programs, or pass --database-url"
        ))
    })
}

pub fn client(name: &str) -> PathBuf {
    folders().into_iter().map(|folder| folder.join(name)).find(|path| path.is_file()).unwrap_or_else(|| name.into())
}

fn folders() -> Vec<PathBuf> {
    if let Some(folder) = std::env::var_os("TUBEFLOW_PG_BIN") {
        return std::path::absolute(folder).into_iter().collect();
    }
    let versioned = HOMES.iter().flat_map(|(home, prefix)| {
        let entries = std::fs::read_dir(home).into_iter().flatten().flatten();
        entries
            .filter(move |entry| entry.file_name().to_string_lossy().starts_with(prefix))
            .map(|entry| entry.path().join("bin"))
    });
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).filter(|folder| folder.is_absolute()).chain(versioned).collect()
}

/// From a line such as `pg_ctl (PostgreSQL) 15.4 (Debian 15.4-1)`.
fn version(folder: &Path) -> Option<u32> {
    let pg_ctl = folder.join("initdb").is_file().then(|| folder.join("pg_ctl"))?;
    let output = Command::new(pg_ctl).arg("--version").output().ok()?;
    let line = String::from_utf8_lossy(&output.stdout);
    line.split_whitespace().nth(2)?.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

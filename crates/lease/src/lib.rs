//! The database that a command uses: the user's server, or a private one in the data folder.

mod programs;
mod reader_port;
mod server;

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use tubeflow_database::Database;
use tubeflow_events::{Error, Result};

pub use reader_port::READER;
use server::Server;

/// Where the user has said that the database is.
pub enum Location {
    Url(String),
    /// `is_default` says that the user did not name the folder, and so need not be told to name it again.
    Private {
        data_dir: PathBuf,
        is_default: bool,
    },
}

/// Keeps a private server running. The last process to drop its lease stops the server.
pub struct Lease {
    pub database: Database,
    place: Place,
}

enum Place {
    Private { server: Arc<Server>, data_dir: PathBuf, is_default: bool },
    Url(String),
}

impl Lease {
    /// For a command that writes. Makes the private database if there is none.
    pub fn create(location: Location) -> Result<Self> {
        match location {
            Location::Url(url) => Ok(Self { database: Database::at_url(&url)?, place: Place::Url(url) }),
            Location::Private { data_dir, is_default } => {
                let server = Arc::new(Server::join(&data_dir)?);
                let database = Database::private(&server.socket_dir(), &data_dir);
                Ok(Self { database, place: Place::Private { server, data_dir, is_default } })
            }
        }
    }

    /// For a command that only reads.
    pub fn existing(location: Location) -> Result<Self> {
        if let Location::Private { data_dir, .. } = &location
            && !Server::exists(data_dir)
        {
            return Err(Error::new(format!("there is no database in {}", data_dir.display()))
                .hint("load one with `tubeflow replay`, or pass the --data-dir or --database-url that you loaded"));
        }
        Self::create(location)
    }

    /// Deletes the private database, unless it is in use.
    pub fn discard(data_dir: &Path) -> Result<()> {
        Server::discard(data_dir)
    }

    /// Starts a private server again if it has died. It does not keep the server running.
    pub fn reviver(&self) -> Box<dyn Fn()> {
        let server =
            if let Place::Private { server, .. } = &self.place { Arc::downgrade(server) } else { Default::default() };
        // Until the old server's last process is gone a start fails, and the next call tries again.
        Box::new(move || drop(server.upgrade().map(|server| server.ensure_running())))
    }

    /// Lets the role `READER` connect to the private database at this address, for as long as this process runs.
    pub async fn open_to_reader(&self, address: SocketAddr, password: &str) -> Result<SocketAddr> {
        let Place::Private { server, .. } = &self.place else {
            return Err(Error::new("--postgres-listen opens the private database, and --database-url names another")
                .hint("leave one out; on your own server, `tubeflow grant` makes the reader role")
                .in_usage());
        };
        // The port comes first, so that a command that cannot have it changes no password.
        let (listener, address) = reader_port::bind(address).await?;
        tubeflow_database::grant_reader(&self.database, READER, password).await?;
        server.ask_for_password_of(READER)?;
        reader_port::serve(listener, server.socket());
        Ok(address)
    }

    /// Why the private database may fail, if its disk is nearly full. A server that cannot write just ends.
    pub fn disk_check(&self) -> Box<dyn Fn() -> Option<String>> {
        let folder = if let Place::Private { data_dir, .. } = &self.place { Some(data_dir.clone()) } else { None };
        Box::new(move || server::lack_of_room(folder.as_ref()?, server::LEAST_ROOM))
    }

    /// Where a pipeline on the private database takes input from other commands. Only the folder's owner can reach it.
    pub fn pipeline_socket(&self) -> Option<PathBuf> {
        let Place::Private { server, .. } = &self.place else { return None };
        Some(server.socket_dir().join("pipeline"))
    }

    /// A closing line, which says where the results are and how to see them.
    pub fn whereabouts(&self) -> String {
        let flag = match &self.place {
            Place::Private { is_default: true, .. } => String::new(),
            Place::Private { data_dir, .. } => {
                format!(" --data-dir '{}'", data_dir.display().to_string().replace('\'', r"'\''"))
            }
            Place::Url(_) => " --database-url URL".to_owned(),
        };
        format!("the results are in {}; try: tubeflow query top_videos{flag}", self.database)
    }

    pub fn psql(&self) -> Command {
        let mut psql = Command::new(programs::client("psql"));
        match &self.place {
            Place::Url(url) => psql.arg("--dbname").arg(url),
            Place::Private { server, .. } => psql.arg("--host").arg(server.socket_dir()).args([
                "--port=5432",
                "--username=tubeflow",
                "--dbname=postgres",
            ]),
        };
        let views = self.database.schemas().like("analytics");
        psql.env("PGOPTIONS", format!("-c search_path={views},public -c jit=off"));
        psql
    }
}

use std::fmt;
use std::path::Path;
use std::time::Duration;

use sqlx::postgres::PgConnectOptions;
use sqlx::{AssertSqlSafe, ConnectOptions, Connection, PgConnection};
use tubeflow_events::{Error, Explain, Result};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);

/// Where a database is. It displays without its password.
#[derive(Clone)]
pub struct Database {
    options: PgConnectOptions,
    name: String,
}

impl Database {
    pub fn at_url(url: &str) -> Result<Self> {
        let unusable = || {
            Error::new("cannot understand the database URL").hint("write it as postgres://USER:PASSWORD@HOST:PORT/NAME")
        };
        if !url.starts_with("postgres://") && !url.starts_with("postgresql://") {
            return Err(unusable());
        }
        let options: PgConnectOptions = url.parse().explain(unusable)?;
        let host = options.get_socket().map_or(options.get_host().into(), |socket| socket.display().to_string());
        let database = options.get_database().unwrap_or(options.get_username());
        let name = format!("the database {database} at {host}:{}", options.get_port());
        Ok(Self { options, name })
    }

    /// The database `postgres` of the user `tubeflow`, on the default port's socket in `sockets`.
    pub fn private(sockets: &Path, data_dir: &Path) -> Self {
        let options = PgConnectOptions::new_without_pgpass()
            .socket(sockets)
            .port(5432)
            .ssl_mode(sqlx::postgres::PgSslMode::Disable)
            .username("tubeflow")
            .database("postgres");
        Self { options, name: format!("the database in {}", data_dir.display()) }
    }

    pub(crate) async fn connect(&self) -> Result<PgConnection> {
        self.connect_with("").await
    }

    pub(crate) async fn connect_read_only(&self) -> Result<PgConnection> {
        self.connect_with("set default_transaction_read_only = on").await
    }

    async fn connect_with(&self, settings: &str) -> Result<PgConnection> {
        let unreachable = || {
            Error::new(format!("cannot connect to {self}"))
                .hint("check that the server runs, and the host, user, password and name in --database-url")
        };
        let options = self.options.clone().application_name("tubeflow").disable_statement_logging();
        let connecting = tokio::time::timeout(CONNECT_TIMEOUT, PgConnection::connect_with(&options));
        let mut connection = connecting.await.explain(unreachable)?.explain(unreachable)?;
        // Compiling a plan costs more than any of our statements gains by it.
        sqlx::raw_sql(AssertSqlSafe(format!("set jit = off; set timezone = 'UTC'; {settings}")))
            .execute(&mut connection)
            .await
            .explain(unreachable)?;
        Ok(connection)
    }
}

impl fmt::Display for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

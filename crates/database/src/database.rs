use std::fmt;
use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use sqlx::migrate::MigrateError;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use sqlx::{ConnectOptions, PgConnection};
use tubeflow_events::{Error, Explain, Result};

use crate::certificates::Roots;
use crate::schema;
use crate::schemas::Schemas;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);

/// Where a database is. It displays without its password.
#[derive(Clone)]
pub struct Database {
    options: PgConnectOptions,
    roots: Arc<Roots>,
    name: String,
    is_private: bool,
    schemas: Schemas,
}

/// What another client needs beside `address` and `strict_ssl_mode` to connect in the same way.
#[doc(hidden)]
pub struct ClientSettings {
    /// The folder of the server's socket.
    pub socket: Option<PathBuf>,
    pub port: u16,
    /// TLS is used if the server offers it.
    pub prefers_tls: bool,
    pub root_certificate: Option<PathBuf>,
    pub has_client_certificate: bool,
}

impl Database {
    pub fn at_url(url: &str) -> Result<Self> {
        let unusable = || {
            Error::new("cannot understand the database URL").hint("write it as postgres://USER:PASSWORD@HOST:PORT/NAME")
        };
        if !url.starts_with("postgres://") && !url.starts_with("postgresql://") {
            return Err(unusable());
        }
        let mut url = url.parse().explain(unusable)?;
        let roots = Arc::new(Roots::take_from(&mut url)?);
        let options = PgConnectOptions::from_url(&url).explain(unusable)?;
        let host = options.get_socket().map_or(options.get_host().into(), |socket| socket.display().to_string());
        let database = options.get_database().unwrap_or(options.get_username());
        let name = format!("the database {database} at {host}:{}", options.get_port());
        Ok(Self { options, roots, name, is_private: false, schemas: Schemas::WHOLE })
    }

    /// The database `postgres` of the user `tubeflow`, on the default port's socket in `sockets`.
    pub fn private(sockets: &Path, data_dir: &Path) -> Self {
        let options = PgConnectOptions::new_without_pgpass()
            .socket(sockets)
            .port(5432)
            .ssl_mode(PgSslMode::Disable)
            .username("tubeflow")
            .database("postgres");
        Self {
            options,
            roots: Arc::default(),
            name: format!("the database in {}", data_dir.display()),
            is_private: true,
            schemas: Schemas::WHOLE,
        }
    }

    /// The same database, in which readers see only one study, or the whole again.
    #[doc(hidden)]
    pub fn within(&self, schemas: Schemas) -> Self {
        Self { schemas, ..self.clone() }
    }

    #[doc(hidden)]
    pub fn schemas(&self) -> &Schemas {
        &self.schemas
    }

    /// Its host and port, and its name.
    pub fn address(&self) -> (String, &str) {
        let options = &self.options;
        let name = options.get_database().unwrap_or(options.get_username());
        (format!("{}:{}", options.get_host(), options.get_port()), name)
    }

    /// Its `sslmode` for a client such as Grafana, which cannot try TLS and then do without.
    pub fn strict_ssl_mode(&self) -> &'static str {
        match self.options.get_ssl_mode() {
            PgSslMode::Disable | PgSslMode::Allow | PgSslMode::Prefer => "disable",
            PgSslMode::Require => "require",
            PgSslMode::VerifyCa => "verify-ca",
            PgSslMode::VerifyFull => "verify-full",
        }
    }

    #[doc(hidden)]
    pub fn client_settings(&self) -> ClientSettings {
        let (options, host) = (&self.options, self.options.get_host());
        ClientSettings {
            socket: options.get_socket().cloned().or_else(|| host.starts_with('/').then(|| host.into())),
            port: options.get_port(),
            prefers_tls: matches!(options.get_ssl_mode(), PgSslMode::Allow | PgSslMode::Prefer),
            root_certificate: self.roots.file.as_ref().map(PathBuf::from),
            has_client_certificate: options.to_url_lossy().query_pairs().any(|(name, _)| name == "sslcert"),
        }
    }

    pub async fn connect(&self) -> Result<PgConnection> {
        self.in_time(self.try_connect()).await
    }

    /// For a reader. It changes no setting of its session, which a pooler would pass on to its next client.
    pub async fn connect_plain(&self) -> Result<PgConnection> {
        self.in_time(self.try_connect_plain()).await
    }

    /// As `connect`, without a time limit, and with the error as the driver gives it.
    pub async fn try_connect(&self) -> sqlx::Result<PgConnection> {
        let mut connection = self.try_connect_plain().await?;
        // Compiling a plan costs more than any of our statements gains by it.
        sqlx::raw_sql("set jit = off; set timezone = 'UTC'").execute(&mut connection).await?;
        Ok(connection)
    }

    /// PgBouncer refuses `extra_float_digits`, and since Postgres 12 floats are exact without it.
    ///
    /// The future is boxed, or each crate that connects would compile the whole handshake again.
    fn try_connect_plain(&self) -> Pin<Box<dyn Future<Output = sqlx::Result<PgConnection>> + Send + '_>> {
        Box::pin(self.roots.connect(self.plain_options()))
    }

    fn plain_options(&self) -> PgConnectOptions {
        self.options.clone().application_name("tubeflow").extra_float_digits(None).disable_statement_logging()
    }

    /// Those with which the last connection was made.
    pub(crate) fn accepted_options(&self) -> PgConnectOptions {
        self.roots.with_accepted(self.plain_options())
    }

    async fn in_time(&self, connecting: impl Future<Output = sqlx::Result<PgConnection>>) -> Result<PgConnection> {
        let unreachable = || {
            Error::new(format!("cannot connect to {self}"))
                .hint("check that the server runs, and the host, user, password and name in --database-url")
        };
        match tokio::time::timeout(CONNECT_TIMEOUT, connecting).await.explain(unreachable)? {
            Err(sqlx::Error::Io(_)) if self.is_private => Err(Error::new(format!("{self} has stopped"))
                .hint("a pipeline or `serve` starts it again within seconds, and so does any other command")),
            connected => connected.explain(unreachable),
        }
    }

    pub(crate) async fn migrate(&self, connection: &mut PgConnection) -> Result<()> {
        let failed = || Error::new(format!("cannot prepare {self}"));
        let encoding: String =
            sqlx::query_scalar("show server_encoding").fetch_one(&mut *connection).await.explain(failed)?;
        if encoding != "UTF8" {
            return Err(failed()
                .because(format!("its encoding is {encoding}, and titles come in every script"))
                .hint("make one with: createdb --encoding UTF8 --template template0 tubeflow"));
        }
        schema::upgrade(connection).await.map_err(|cause| {
            let hint = match cause {
                MigrateError::VersionMissing(_) => "a newer tubeflow has written to it; upgrade this one",
                _ => "tubeflow needs the right to create the schemas tubeflow, facts, results, computed and analytics",
            };
            failed().because(cause).hint(hint)
        })
    }
}

impl fmt::Display for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

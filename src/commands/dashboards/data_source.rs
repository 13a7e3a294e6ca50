//! How Grafana reaches the database. It can do less than a URL can say, and the user is told where.

use std::net::SocketAddr;
use std::path::PathBuf;

use tubeflow_database::Database;
use tubeflow_database::internal::ClientSettings;

const FILE: &str = "grafana/provisioning/datasources/tubeflow.yml";
const DEFAULT_PORT: u16 = 5432;

pub struct DataSource {
    /// A host and a port, or the folder of a socket.
    pub address: String,
    pub database: String,
    pub ssl_mode: &'static str,
    pub root_certificate: Option<PathBuf>,
    pub warnings: Vec<String>,
}

impl DataSource {
    pub fn private(address: SocketAddr) -> Self {
        let (address, database) = (address.to_string(), "postgres".to_owned());
        Self { address, database, ssl_mode: "disable", root_certificate: None, warnings: Vec::new() }
    }

    pub fn of(server: &Database) -> Self {
        let ClientSettings { socket, port, prefers_tls, root_certificate, has_client_certificate } =
            server.client_settings();
        let (host_and_port, database) = server.address();
        let warnings = [
            (
                socket.is_some() && port != DEFAULT_PORT,
                format!("Grafana reaches a socket only on port {DEFAULT_PORT}; give it a host and a port in {FILE}"),
            ),
            (
                socket.is_none() && prefers_tls,
                "Grafana cannot try TLS and then do without, so it will use none; to have it, add sslmode=require or \
                sslmode=verify-full to the URL"
                    .to_owned(),
            ),
            (
                has_client_certificate,
                format!(
                    "the URL's client certificate is not the reader's; give Grafana sslCertFile and sslKeyFile in {FILE}"
                ),
            ),
        ];
        Self {
            ssl_mode: if socket.is_some() { "disable" } else { server.strict_ssl_mode() },
            address: socket.map_or(host_and_port, |folder| folder.display().to_string()),
            database: database.to_owned(),
            root_certificate: root_certificate.map(|file| std::path::absolute(&file).unwrap_or(file)),
            warnings: warnings.into_iter().filter_map(|(applies, warning)| applies.then_some(warning)).collect(),
        }
    }
}

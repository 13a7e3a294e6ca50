//! Writes the files of `dashboards/`, with this installation's addresses in the place of the Compose file's hosts.

mod data_source;
mod folder;

use std::io::Write;
use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};

use clap::Args;
use tubeflow_dashboards::{OTHER_FILES, PAGE_FILES};
use tubeflow_database::Database;
use tubeflow_events::{Error, Explain, Result};
use tubeflow_lease::Location;

use crate::flags::{Storage, address};
use data_source::DataSource;

/// Write the files for Grafana, Prometheus and Alertmanager, and say how to start them
///
/// Run it again after an upgrade. It brings its files up to date, and keeps the edits that you have made to them.
#[derive(Args)]
pub struct Dashboards {
    dir: PathBuf,
    /// Where the pipeline opens the private database to Grafana. With --database-url, that server is used
    #[arg(long, env = "TUBEFLOW_POSTGRES_LISTEN", value_name = "ADDRESS", default_value = "127.0.0.1:5433", value_parser = address)]
    postgres_listen: SocketAddr,
    /// Where the pipeline serves its page
    #[arg(long, env = "TUBEFLOW_LISTEN", value_name = "ADDRESS", default_value = "127.0.0.1:8080", value_parser = address)]
    listen: SocketAddr,
    /// Where the pipeline serves its metrics [default: with the page]
    #[arg(long, env = "TUBEFLOW_METRICS_LISTEN", value_name = "ADDRESS", value_parser = address)]
    metrics_listen: Option<SocketAddr>,
    /// Where Prometheus will listen
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:9090", value_parser = address)]
    prometheus: SocketAddr,
    /// Where Alertmanager will listen
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:9093", value_parser = address)]
    alertmanager: SocketAddr,
}

impl Dashboards {
    pub fn run(self, storage: &Storage) -> Result<()> {
        let dir = std::path::absolute(&self.dir).explain(|| folder::unwritable(&self.dir))?;
        let location = storage.location()?;
        let source = match &location {
            Location::Url(url) => DataSource::of(&Database::at_url(url)?),
            Location::Private { .. } => DataSource::private(reachable(self.postgres_listen)),
        };
        source.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        let replacements = self.replacements(&dir, source);
        let of_page = PAGE_FILES.iter().map(|&(name, text)| (format!("grafana/dashboards/{name}.json"), text));
        for (name, text) in of_page.into_iter().chain(OTHER_FILES.map(|(name, text)| (name.to_owned(), text))) {
            let text = replacements.iter().fold(text.to_owned(), |text, (old, new)| text.replace(old, new));
            folder::renew(&dir, &name, &text)?;
        }
        let steps = self.next_steps(&dir, location);
        std::io::stdout().write_all(steps.as_bytes()).explain(|| Error::new("cannot write to stdout"))
    }

    fn replacements(&self, dir: &Path, source: DataSource) -> [(&'static str, String); 9] {
        // JSON's quotes are YAML's too. Grafana takes a single `$` for the start of a variable of the environment.
        let quoted = |text: &str| serde_json::Value::from(text.replace('$', "$$")).to_string();
        let root_certificate = source.root_certificate.map(|file| {
            format!(
                "\n      tlsConfigurationMethod: file-path\n      sslRootCertFile: {}",
                quoted(&file.to_string_lossy())
            )
        });
        let producer = "  - job_name: tubeflow-producer\n    \
            static_configs:\n      - targets: [\"producer:9464\"]\n";
        [
            ("url: postgres:5432", format!("url: {}", quoted(&source.address))),
            ("database: tubeflow\n", format!("database: {}\n", quoted(&source.database))),
            ("sslmode: disable", format!("sslmode: {}{}", source.ssl_mode, root_certificate.unwrap_or_default())),
            ("http://prometheus:9090", format!("http://{}", reachable(self.prometheus))),
            (
                "path: /etc/grafana/dashboards",
                format!("path: {}", quoted(&dir.join("grafana/dashboards").to_string_lossy())),
            ),
            ("alertmanager:9093", reachable(self.alertmanager).to_string()),
            ("processor:9464", reachable(self.metrics_listen.unwrap_or(self.listen)).to_string()),
            ("tubeflow_page: http://localhost:8080/", format!("tubeflow_page: http://{}/", reachable(self.listen))),
            (producer, String::new()),
        ]
    }

    fn next_steps(&self, dir: &Path, location: Location) -> String {
        let Self { postgres_listen, listen, prometheus, alertmanager, .. } = self;
        let quoted = |path: &Path| format!("'{}'", path.display().to_string().replace('\'', r"'\''"));
        let path = |name: &str| quoted(&dir.join(name));
        let metrics = self.metrics_listen.map(|address| format!(" --metrics-listen {address}")).unwrap_or_default();
        let poll = format!("tubeflow poll --chart US --serve --listen {listen}{metrics}");
        let pipeline = match location {
            Location::Url(_) => format!("export TUBEFLOW_DATABASE_URL=...\n     tubeflow grant\n     {poll}"),
            Location::Private { is_default: true, .. } => format!("{poll} --postgres-listen {postgres_listen}"),
            Location::Private { data_dir, .. } => {
                format!("{poll} --postgres-listen {postgres_listen} --data-dir {}", quoted(&data_dir))
            }
        };
        format!(
            "The files are in {}. Next:

1. Choose a password for Grafana's access, in each terminal below:
     export TUBEFLOW_READER_PASSWORD=...
2. Start a pipeline, with your own targets or with `replay` in the place of `poll`:
     {pipeline}
3. Start Grafana from its own folder, and open the folder tubeflow under Dashboards:
     GF_PATHS_PROVISIONING={} grafana server
4. For alerts, put a destination in {}, and start:
     alertmanager --config.file {2} --web.listen-address {alertmanager} --cluster.listen-address=
     prometheus --config.file {} --web.listen-address {prometheus}
",
            dir.display(),
            path("grafana/provisioning"),
            path("prometheus/alertmanager.yml"),
            path("prometheus/prometheus.yml"),
        )
    }
}

/// A server that listens on every address is reached on loopback.
fn reachable(mut address: SocketAddr) -> SocketAddr {
    if address.ip().is_unspecified() {
        address.set_ip(Ipv4Addr::LOCALHOST.into());
    }
    address
}

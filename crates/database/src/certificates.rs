//! The `sslrootcert` of a URL. The driver reads only the first certificate of a file, and does not know `system`.

use std::sync::atomic::{AtomicUsize, Ordering};

use sqlx::postgres::PgConnectOptions;
use sqlx::{Connection, PgConnection};
use tubeflow_events::{Error, Explain, Result};
use url::Url;

const SETTING: &str = "sslrootcert";
const END: &str = "-----END CERTIFICATE-----";

/// The certificates of a bundle, which are tried in turn.
#[derive(Default)]
pub struct Roots {
    /// Where they were read from.
    pub file: Option<String>,
    certificates: Vec<String>,
    /// The place of the one that was accepted last.
    accepted: AtomicUsize,
}

impl Roots {
    /// Takes the setting out of the URL.
    pub fn take_from(url: &mut Url) -> Result<Self> {
        let (ours, others): (Vec<_>, Vec<_>) = url.query_pairs().into_owned().partition(|(name, _)| name == SETTING);
        let Some((_, file)) = ours.last() else { return Ok(Self::default()) };
        url.query_pairs_mut().clear().extend_pairs(&others);
        if file == "system" {
            // The system trusts certificates for any host, so as in libpq the host's name is checked too.
            url.query_pairs_mut().append_pair("sslmode", "verify-full");
            return Ok(Self::default());
        }
        let unreadable =
            || Error::new(format!("cannot read a certificate from {file}")).hint("check sslrootcert in the URL");
        let bundle = std::fs::read_to_string(file).explain(unreadable)?;
        let certificates: Vec<_> =
            bundle.split_inclusive(END).filter(|pem| pem.ends_with(END)).map(String::from).collect();
        if certificates.is_empty() {
            Err(unreadable())
        } else {
            Ok(Self { file: Some(file.clone()), certificates, ..Self::default() })
        }
    }

    pub fn with_accepted(&self, options: PgConnectOptions) -> PgConnectOptions {
        match self.certificates.get(self.accepted.load(Ordering::Relaxed)) {
            Some(certificate) => options.ssl_root_cert_from_pem(certificate.clone().into_bytes()),
            None => options,
        }
    }

    pub async fn connect(&self, options: PgConnectOptions) -> sqlx::Result<PgConnection> {
        let (first, count) = (self.accepted.load(Ordering::Relaxed), self.certificates.len());
        let mut refusal = None;
        for place in (first..count).chain(0..first) {
            let options = options.clone().ssl_root_cert_from_pem(self.certificates[place].clone().into_bytes());
            match PgConnection::connect_with(&options).await {
                Err(error @ sqlx::Error::Tls(_)) => refusal = Some(error),
                outcome => return outcome.inspect(|_| self.accepted.store(place, Ordering::Relaxed)),
            }
        }
        match refusal {
            Some(error) => Err(error),
            None => PgConnection::connect_with(&options).await,
        }
    }
}

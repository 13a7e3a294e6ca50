use std::path::Path;

use clap::{Args, ValueEnum};
use tubeflow_alerting::delivery::{Delivery, Role, Service, Webhook};
use tubeflow_database::Database;
use tubeflow_events::{Result, Stop, Time, printable};
use tubeflow_sink::AlertSettings;

use crate::flags;
use crate::rule_file::RuleFile;

#[derive(Args, Clone)]
#[command(next_help_heading = "Alerts")]
pub struct Alerts {
    /// Also raise an alert when this term is taken up, or when the channel of this name or id publishes
    #[arg(long, env = "TUBEFLOW_ALERT_ON", value_name = "TEXT", value_delimiter = '\n', value_parser = watched)]
    alert_on: Vec<String>,
    /// How talkative the alerts are: 2 tells about twice as much, 0.5 half, and 0 only what --alert-on names
    #[arg(long, env = "TUBEFLOW_ALERT_SENSITIVITY", value_name = "N", default_value_t = 1.0, value_parser = sensitivity)]
    alert_sensitivity: f64,
    /// Delete alerts and trend events this many days after they were logged [default: keep them]
    #[arg(long, env = "TUBEFLOW_KEEP_EVENTS_DAYS", value_name = "DAYS", value_parser = days_to_keep)]
    keep_events_days: Option<f64>,
    /// Keep the rules of this file, each under a line `-- rule: NAME`. Changes to it take effect while this runs
    #[arg(long, env = "TUBEFLOW_RULES", value_name = "FILE", default_value = "", hide_default_value = true)]
    rules: String,
    /// Post each new alert to this webhook of Slack, of Discord, or for plain JSON. The variable keeps it secret
    #[arg(
        long,
        env = "TUBEFLOW_NOTIFY",
        hide_env_values = true,
        value_name = "URL",
        default_value = "",
        hide_default_value = true
    )]
    notify: String,
    /// The form of those posts
    #[arg(long, env = "TUBEFLOW_NOTIFY_FORMAT", value_name = "FORMAT", default_value = "auto")]
    notify_format: NotifyFormat,
}

#[derive(Clone, Copy, ValueEnum)]
enum NotifyFormat {
    /// By the address
    Auto,
    Slack,
    Discord,
    Json,
}

impl Alerts {
    /// Does the work of a run, and meanwhile follows the file of rules, and prints and posts the alerts.
    pub async fn attend<T>(
        &self,
        database: &Database,
        role: Role,
        stop: &Stop,
        work: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        for text in self.alert_on.iter().filter(|text| looks_like_condition(text)) {
            tracing::warn!(
                "--alert-on takes \"{}\" as words to look for in titles; for a condition, see `tubeflow rule add --help`",
                printable(text)
            );
        }
        let (webhook, file) =
            (self.webhook()?, (!self.rules.is_empty()).then(|| RuleFile::open(Path::new(&self.rules))));
        let file = file.transpose()?;
        if let Some(file) = &file {
            file.apply(database, role).await?;
        }
        let delivery = Delivery::start(database, role, webhook, stop).await?;
        let done = tokio::select! {
            done = work => done?,
            never = RuleFile::follow(file, database, role) => match never {},
        };
        delivery.finish().await;
        Ok(done)
    }

    /// Clap does not check the address, since its message would repeat it.
    fn webhook(&self) -> Result<Option<Webhook>> {
        let service = match self.notify_format {
            NotifyFormat::Auto => None,
            NotifyFormat::Slack => Some(Service::Slack),
            NotifyFormat::Discord => Some(Service::Discord),
            NotifyFormat::Json => Some(Service::Json),
        };
        (!self.notify.is_empty()).then(|| Webhook::at(&self.notify, service)).transpose()
    }

    pub fn settings(&self) -> AlertSettings {
        let mut settings = AlertSettings::default();
        settings.sensitivity = self.alert_sensitivity;
        settings.watched = self.alert_on.iter().filter(|text| !text.is_empty()).cloned().collect();
        settings.keep_seconds =
            self.keep_events_days.filter(|days| days.is_finite()).map(|days| days * Time::DAY as f64);
        settings
    }

    /// For a command that hands its input over, and judges no alert itself.
    pub fn warn_if_judging(&self) {
        if self.has_settings() {
            tracing::warn!("that pipeline raises the alerts; give it the alerts' settings");
        }
    }

    /// For a command that publishes its input, and sees no database.
    pub fn warn_if_given(&self) {
        if self.has_settings() || !self.rules.is_empty() || !self.notify.is_empty() {
            tracing::warn!("with --brokers, `tubeflow process` raises the alerts; give it the alerts' settings");
        }
    }

    fn has_settings(&self) -> bool {
        let AlertSettings { watched, sensitivity, keep_seconds, .. } = self.settings();
        !watched.is_empty() || sensitivity != 1.0 || keep_seconds.is_some()
    }
}

fn looks_like_condition(text: &str) -> bool {
    let has_word = |side: &str| side.contains(char::is_alphanumeric);
    let compares =
        text.split_once(['<', '>', '=', '≤', '≥']).is_some_and(|(left, right)| has_word(left) && has_word(right));
    compares || text.to_lowercase().starts_with("select ") && text.to_lowercase().contains(" from ")
}

fn watched(text: &str) -> Result<String, &'static str> {
    // An empty variable is an unset one.
    let is_usable = text.trim().is_empty() || text.contains(char::is_alphanumeric);
    is_usable.then(|| text.trim().to_owned()).ok_or("give a term, or a channel's name or id")
}

/// An empty variable is an unset one.
fn days_to_keep(text: &str) -> Result<f64, &'static str> {
    if text.is_empty() { Ok(f64::INFINITY) } else { flags::days(text) }
}

fn sensitivity(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| (0.0..=100.0).contains(number)).ok_or("give a number from 0 to 100")
}

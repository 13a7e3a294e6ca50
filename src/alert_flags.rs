use clap::Args;
use tubeflow_events::Time;
use tubeflow_sink::AlertSettings;

use crate::flags;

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
}

impl Alerts {
    pub fn settings(&self) -> AlertSettings {
        let mut settings = AlertSettings::default();
        settings.sensitivity = self.alert_sensitivity;
        settings.watched = self.alert_on.iter().filter(|text| !text.is_empty()).cloned().collect();
        settings.keep_seconds =
            self.keep_events_days.filter(|days| days.is_finite()).map(|days| days * Time::DAY as f64);
        settings
    }

    /// For a command that only passes its input on to `pipeline`, and raises no alert itself.
    pub fn warn_if_given(&self, pipeline: &str) {
        let AlertSettings { watched, sensitivity, keep_seconds, .. } = self.settings();
        if !watched.is_empty() || sensitivity != 1.0 || keep_seconds.is_some() {
            tracing::warn!("{pipeline} raises the alerts; give it the alerts' settings");
        }
    }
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

//! Writes the events of `tracing` to stderr.
//!
//! Messages quote users' files, so control characters are spelled out here, in every format. To log an [`Error`] with
//! its causes and its hint, pass it as the field `error`.

use std::fmt;

use clap::ValueEnum;
use jiff::Timestamp;
use serde_json::json;
use tracing::field::{Field, Visit};
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::util::SubscriberInitExt;
use tubeflow_events::{Error, printable};

use crate::progress;

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// Bare messages
    Plain,
    /// The same lines, each behind its time and level
    Text,
    /// One JSON object on each line
    Json,
}

/// Starts the log of this process. A panic is logged like any other error.
pub fn start(format: Format) {
    tracing_subscriber::registry().with(format).init();
    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(|place| format!(" at {place}")).unwrap_or_default();
        let error = Error::new(format!("internal error{place}")).because(panic.payload_as_str().unwrap_or_default());
        tracing::error!(error = &error as &dyn std::error::Error);
    }));
}

impl<S: Subscriber> Layer<S> for Format {
    /// Libraries' events are left out. Their errors reach the user as the causes of ours.
    fn enabled(&self, metadata: &Metadata, _: Context<S>) -> bool {
        metadata.target().starts_with("tubeflow") && *metadata.level() <= Level::INFO
    }

    fn on_event(&self, event: &Event, _: Context<S>) {
        let mut entry = Entry(Error::new(""));
        event.record(&mut entry);
        progress::write_above(&self.render(Timestamp::now(), *event.metadata().level(), &entry.0));
    }
}

impl Format {
    fn render(self, now: Timestamp, level: Level, entry: &Error) -> String {
        let time = format!("{now:.3}");
        match self {
            Self::Plain if level == Level::ERROR => format!("error: {entry}"),
            Self::Plain if level == Level::WARN => format!("warning: {entry}"),
            Self::Plain => entry.to_string(),
            Self::Text => {
                let plain = Self::Plain.render(now, level, entry);
                Vec::from_iter(plain.lines().map(|line| format!("{time} {level:<5} {line}"))).join("\n")
            }
            Self::Json => {
                let mut object = json!({"time": time, "level": level.as_str(), "message": printable(entry.message())});
                if !entry.causes().is_empty() {
                    object["causes"] = entry.causes().iter().map(|cause| printable(cause)).collect();
                }
                if let Some(remedy) = entry.remedy() {
                    object["hint"] = printable(remedy).into();
                }
                object.to_string()
            }
        }
    }
}

/// What an event says. A plain message is held as an error without causes or a hint.
struct Entry(Error);

impl Visit for Entry {
    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        if field.name() == "message" {
            self.0 = Error::new(format!("{value:?}"));
        }
    }

    fn record_error(&mut self, _: &Field, error: &(dyn std::error::Error + 'static)) {
        self.0 = error.downcast_ref().cloned().unwrap_or_else(|| Error::new(error.to_string()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_format_lets_a_message_steer_the_terminal_or_forge_a_line() {
        let (time, error) = (Timestamp::UNIX_EPOCH, Error::new("a\u{1b}[2J\nb").because("cause").hint("mend it"));
        let [plain, text, json] =
            [Format::Plain, Format::Text, Format::Json].map(|format| format.render(time, Level::ERROR, &error));
        assert_eq!(plain, "error: a\\u{1b}[2J\\nb\n  cause\n  hint: mend it");
        let start = "1970-01-01T00:00:00.000Z ERROR";
        assert_eq!(text, format!("{start} error: a\\u{{1b}}[2J\\nb\n{start}   cause\n{start}   hint: mend it"));
        let expected = json!({
            "time": "1970-01-01T00:00:00.000Z", "level": "ERROR", "message": "a\\u{1b}[2J\\nb",
            "causes": ["cause"], "hint": "mend it"
        });
        assert_eq!(json, expected.to_string());
    }
}

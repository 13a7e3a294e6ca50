//! Progress and messages, on stderr. Whatever came from a file is made safe for the terminal here.

use std::io::Write;
use std::sync::LazyLock;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tubeflow_events::{Error, printable};

/// Draws only on a terminal, and only once it is given a length.
static BAR: LazyLock<ProgressBar> = LazyLock::new(|| {
    let style =
        ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed:>4}  {msg}").expect("the template is valid");
    ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear)
});

pub fn say(text: &str) {
    write(&printable(text));
}

pub fn warn(text: &str) {
    say(&format!("warning: {text}"));
}

pub fn error(error: &Error) {
    write(&format!("error: {error}"));
}

pub fn progress(done: u64, total: u64, records: u64) {
    BAR.update(|state| {
        state.set_len(total.max(1));
        state.set_pos(done);
    });
    BAR.set_message(format!("{} records", indicatif::HumanCount(records)));
}

pub fn end_progress() {
    BAR.finish_and_clear();
}

fn write(line: &str) {
    // A closed stderr is no reason to stop a load.
    let write = || drop(writeln!(std::io::stderr(), "{line}"));
    if BAR.length().is_some() { BAR.suspend(write) } else { write() }
}

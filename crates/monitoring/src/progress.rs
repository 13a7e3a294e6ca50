//! The progress bar, which has stderr to itself between the lines of the log.

use std::io::Write;
use std::sync::LazyLock;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Draws only on a terminal, and only once it is given a length.
static BAR: LazyLock<ProgressBar> = LazyLock::new(|| {
    let style =
        ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed:>4}  {msg}").expect("the template is valid");
    ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear)
});

pub fn show(done: u64, total: u64, records: u64) {
    BAR.update(|state| {
        state.set_len(total.max(1));
        state.set_pos(done);
    });
    BAR.set_message(format!("{} records", indicatif::HumanCount(records)));
}

pub fn end() {
    BAR.finish_and_clear();
}

/// Writes a line to stderr, above the bar.
pub(crate) fn write_above(line: &str) {
    // A closed stderr is no reason to stop a load.
    let write = || drop(writeln!(std::io::stderr(), "{line}"));
    if BAR.length().is_some() { BAR.suspend(write) } else { write() }
}

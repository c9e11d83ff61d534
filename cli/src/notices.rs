//! Messages about places in the input. Every fault is printed at once, and the first warnings wait for the summary.

use indicatif::ProgressBar;
use std::fmt::Display;
use std::io::{self, Write};

const MOST_WARNINGS: usize = 20;

#[derive(Default)]
pub struct Notices {
    pub faults: usize,
    /// Those of keys that are not checked come first, so that no flood of the others hides them.
    unchecked: Vec<String>,
    checked: Vec<String>,
    warnings: usize,
}

impl Notices {
    pub fn fault(&mut self, place: impl Display, cause: impl Display, progress: &ProgressBar) {
        self.faults += 1;
        let message = format!("{place}: {cause}\n");
        progress.suspend(|| _ = io::stderr().write_all(message.as_bytes()));
    }

    /// `is_checked` says that it is about an entry which is checked all the same.
    pub fn warn(&mut self, place: impl FnOnce() -> String, cause: &str, is_checked: bool) {
        self.warnings += 1;
        let list = if is_checked { &mut self.checked } else { &mut self.unchecked };
        if list.len() < MOST_WARNINGS {
            list.push(format!("{}: warning: {cause}\n", place()));
        }
    }

    /// Each line ends in a line break.
    pub fn warnings(&self) -> String {
        let mut text: String =
            self.unchecked.iter().chain(&self.checked).take(MOST_WARNINGS).cloned().collect();
        if self.warnings > MOST_WARNINGS {
            text += &format!(
                "and {}\n",
                crate::report::count(self.warnings - MOST_WARNINGS, "more warning", "more warnings")
            );
        }
        text
    }
}

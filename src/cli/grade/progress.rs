//! The line of progress that a terminal is shown while cases run.

use std::sync::Mutex;

use indicatif::{ProgressBar, ProgressStyle};

use super::process::lock;

/// The line that is on the screen, for an interruption to erase.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// A line on standard error, if that is a terminal. It is erased when this is dropped.
pub(crate) struct Progress(ProgressBar);

impl Progress {
    /// With no `total` it shows a count and no bar.
    pub fn new(total: Option<usize>) -> Progress {
        super::tidy_up_on_interruption();
        let (bar, template) = match total {
            Some(total) => (ProgressBar::new(total as u64), "[{bar:20}] {pos}/{len}, {wide_msg}"),
            None => (ProgressBar::no_length(), "{pos}, {wide_msg}"),
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        bar.set_style(style.progress_chars("= "));
        if !bar.is_hidden() {
            *lock(&SHOWN) = Some(bar.clone());
        }
        Progress(bar)
    }

    pub fn show(&self, done: usize, message: &str) {
        self.0.update(|state| state.set_pos(done as u64));
        self.0.set_message(message.to_owned());
    }

    /// Takes the line away while `print` writes to the terminal.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        erase();
    }
}

pub(super) fn erase() {
    if let Some(bar) = lock(&SHOWN).take() {
        bar.finish_and_clear();
    }
}

//! Text for Graphviz.

use crate::compiler::text::{shorten, visible};

/// A line of a label, safe between double quotes. Graphviz refuses very long ones.
pub(super) fn escape(text: &str) -> String {
    const LONGEST: usize = 200;
    visible(&shorten(text, LONGEST))
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}

//! A change to the text of a program or of its input.
//!
//! The passes know no grammar. Where one cannot tell whether a `;` or a pair of parentheses is
//! needed, it offers a variant for each guess, and the first that the reference accepts is taken.

use std::ops::Range;

use super::outline::Outline;

/// Replaces some bytes.
#[derive(Clone)]
pub(super) struct Edit {
    pub bytes: Range<usize>,
    pub text: String,
}

#[derive(Clone, Copy)]
pub(super) enum Target {
    Program,
    Input,
}

/// What the changed program must print, for a variant to count.
#[derive(Clone, Copy)]
pub(super) enum Output {
    Any,
    Same,
    Less,
}

impl Output {
    pub fn allows(self, before: &str, after: &str) -> bool {
        match self {
            Output::Any => true,
            Output::Same => after == before,
            Output::Less => after.lines().count() < before.lines().count(),
        }
    }
}

pub(super) struct Change {
    pub target: Target,
    /// Each is some edits that are made together. The most wanted is the first.
    pub variants: Vec<Vec<Edit>>,
    pub output: Output,
    /// Whether it is wanted though it makes nothing smaller.
    pub is_cosmetic: bool,
}

impl Change {
    pub fn new(variants: Vec<Vec<Edit>>) -> Change {
        Change { target: Target::Program, variants, output: Output::Any, is_cosmetic: false }
    }

    /// A change whose variants are one edit each.
    pub fn any_of(edits: impl IntoIterator<Item = Edit>) -> Change {
        Change::new(edits.into_iter().map(|edit| vec![edit]).collect())
    }

    pub fn keeping_output(self) -> Change {
        Change { output: Output::Same, ..self }
    }

    pub fn cosmetic(self) -> Change {
        Change { is_cosmetic: true, output: Output::Same, ..self }
    }

    /// What it replaces, with a little of the text around, and what it puts there. This tells the
    /// same change again after the program has changed somewhere else.
    pub fn in_context<'a>(&'a self, outline: &'a Outline) -> Vec<(&'a [u8], &'a str)> {
        const AROUND: usize = 8;
        let text = match self.target {
            Target::Program => outline.source.text().as_bytes(),
            Target::Input => outline.input.as_bytes(),
        };
        let mut parts = Vec::new();
        for Edit { bytes, text: replacement } in self.variants.iter().take(2).flatten() {
            let around = bytes.start.saturating_sub(AROUND)..text.len().min(bytes.end + AROUND);
            parts.push((&text[around], replacement.as_str()));
        }
        parts
    }
}

/// Makes the edits. One that overlaps an earlier one is dropped.
pub(super) fn apply(text: &str, edits: &[Edit]) -> String {
    let mut sorted: Vec<&Edit> = edits.iter().collect();
    sorted.sort_by_key(|edit| (edit.bytes.start, edit.bytes.end));
    let (mut result, mut copied) = (String::new(), 0);
    for edit in sorted {
        if edit.bytes.start >= copied {
            result += &text[copied..edit.bytes.start];
            result += &edit.text;
            copied = edit.bytes.end;
        }
    }
    result + &text[copied..]
}

/// The runs in a list of `length` things that are worth deleting: all, each half, each quarter, and
/// so on, the later ones first. A very long list gets to single things only once it is shorter.
pub(super) fn runs(length: usize) -> Vec<Range<usize>> {
    const MOST_OF_ONE_SIZE: usize = 1000;
    let (mut runs, mut size) = (Vec::new(), length);
    while size > 0 && length / size <= MOST_OF_ONE_SIZE {
        for end in (1..=length).rev().step_by(size) {
            if end >= size || end > 1 {
                runs.push(end.saturating_sub(size)..end);
            }
        }
        size = if size == 1 { 0 } else { size.div_ceil(2) };
    }
    runs
}

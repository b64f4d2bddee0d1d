//! The names that a document declares, and the outline that they make.

use super::Document;
use crate::compiler::source::Span;

/// One declared thing, with every place that names it.
pub(crate) struct Name {
    /// As it is spelt in its declaration.
    pub text: String,
    pub kind: NameKind,
    /// In the language's own words: `int[10]`, `int(int, int)`.
    pub type_name: String,
    /// The name in its declaration. A predefined name has none.
    pub declared: Option<Span>,
    /// The same, unless a function's body comes later than its declaration.
    pub defined: Option<Span>,
    /// In source order, the declaration included.
    pub occurrences: Vec<Span>,
    /// From the name to the end of what it names, such as a function's body.
    pub extent: Span,
    /// Where the name means this, unless a deeper one hides it.
    pub(super) visible: Span,
    pub(super) depth: usize,
    /// The index of the function that it is declared in.
    pub(super) owner: Option<usize>,
    /// A variable's slot, such as `fp-2`, or a function's label.
    pub(super) address: Option<String>,
    /// The names of a function's parameters, where they are known.
    pub(super) parameters: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NameKind {
    Function,
    Variable,
    Parameter,
    Type,
    Constant,
    Label,
}

impl Name {
    pub fn is_predefined(&self) -> bool {
        self.declared.is_none()
    }

    pub fn is_declared_at(&self, span: Span) -> bool {
        self.declared == Some(span) || self.defined == Some(span)
    }

    /// Of two visible names that are spelt alike, the greater by this hides the other.
    pub(super) fn nearness(&self) -> (usize, Option<Span>) {
        (self.depth, self.declared)
    }
}

impl Document {
    pub(super) fn is_visible(&self, name: &Name, cursor: u32) -> bool {
        // A scope that is still open at the end of the text includes that end.
        let last = (self.source.text().len() as u32).saturating_sub(1);
        name.visible.start <= cursor && cursor.min(last) < name.visible.end
    }

    /// The global names in source order, each with the parameters and locals inside it.
    pub fn outline(&self) -> Vec<(&Name, Vec<&Name>)> {
        let mut inside = vec![Vec::new(); self.names.len()];
        for name in &self.names {
            // The parameters of a `forward` heading lie outside the function's extent.
            if let Some(owner) = name.owner
                && name.extent.start >= self.names[owner].extent.start
            {
                inside[owner].push(name);
            }
        }
        let mut outline: Vec<_> = self.names.iter().zip(inside).collect();
        outline.retain(|(name, _)| name.owner.is_none() && !name.is_predefined());
        outline.sort_by_key(|(name, _)| name.extent);
        outline
    }
}

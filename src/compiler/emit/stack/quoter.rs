//! Writes lines of the source as comments, above the code that they became.

use cmvm::Listing;

use crate::compiler::source::{Source, Span};

pub(crate) struct Quoter<'a> {
    source: &'a Source,
    /// The line that was last written.
    last_line: usize,
}

impl<'a> Quoter<'a> {
    pub fn new(source: &'a Source) -> Quoter<'a> {
        Quoter { source, last_line: 0 }
    }

    /// Writes the lines of `span`, unless they stand just above.
    pub fn quote(&mut self, span: Span, listing: &mut Listing) {
        const WIDEST: usize = 100;
        for line in self.source.line(span)..=self.source.line(span.after()) {
            if line != self.last_line {
                self.last_line = line;
                listing.comment(&format!("{line}: {}", self.source.excerpt(line, WIDEST)));
            }
        }
    }
}

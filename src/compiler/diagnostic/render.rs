//! Draws a diagnostic for a terminal, with the source lines that it is about.
//!
//! Only those lines are handed to the renderer, and only the part of each around the place, so a
//! message about a huge file or an endless line is short and costs nothing.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Patch, Renderer, Snippet};

use super::{Diagnostic, Edit, Severity};
use crate::compiler::source::{Source, Span};

/// A longer line is cut around the place.
const LONGEST_LINE: usize = 140;
/// How much of a long line is kept before the place.
const CONTEXT: usize = 40;

impl Diagnostic {
    pub(crate) fn render_with_colour(&self, source: &Source, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let title = level.primary_title(self.message.as_str()).id(self.code);
        let mut group = Group::with_title(title).elements(self.snippets(source));
        for note in &self.notes {
            group = group.element(Level::NOTE.message(note.as_str()));
        }
        let suggestion = self.suggestion(source);
        if let (Some(help), None) = (&self.help, &suggestion) {
            group = group.element(Level::HELP.message(help.as_str()));
        }
        let groups: Vec<Group> = [group].into_iter().chain(suggestion).collect();
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let drawn = renderer.term_width(2 * LONGEST_LINE).render(&groups);

        // The renderer sees only excerpts, so the true position is ours to add under the title.
        let (line, column) = self.position(source);
        let (title, body) = drawn.split_once('\n').unwrap_or((&drawn, ""));
        let gutter = (body.len() - body.trim_start_matches(' ').len()).saturating_sub(1);
        let mut text = format!("{title}\n{:gutter$}--> {}:{line}:{column}\n", "", source.name());
        // It would name the file again above each further excerpt.
        let body = body.lines().filter(|line| line.contains('|') || !line.contains(":::"));
        text.extend(body.flat_map(|line| [line, "\n"]));
        text
    }

    /// The advice above the line as it would be after the fix. Of several lines, the first is shown.
    fn suggestion<'a>(&'a self, source: &Source) -> Option<Group<'a>> {
        let (help, edits) = (self.help.as_ref()?, &self.fix.as_ref()?.edits);
        let excerpt = Excerpt::around(edits.first()?.span, source);
        let patch = |edit: &'a Edit| Patch::new(excerpt.locate(edit.span), edit.text.as_str());
        let patches: Vec<Patch> =
            edits.iter().filter(|edit| excerpt.shows(edit.span)).map(patch).collect();
        let snippet = Snippet::source(excerpt.text).line_start(excerpt.line).patches(patches);
        Some(Level::HELP.secondary_title(help.as_str()).element(snippet))
    }

    /// One snippet for each line, the primary one first.
    fn snippets<'a>(&'a self, source: &Source) -> Vec<Snippet<'a, Annotation<'a>>> {
        let primary = (self.span, AnnotationKind::Primary, self.label.as_deref());
        let related = self.related.iter();
        let related = related.map(|(span, text)| (*span, AnnotationKind::Context, Some(&**text)));
        let mut excerpts: Vec<(Excerpt, Vec<Annotation>)> = Vec::new();
        for (span, kind, label) in std::iter::once(primary).chain(related) {
            let known = excerpts.iter().position(|(excerpt, _)| excerpt.shows(span));
            let index = known.unwrap_or_else(|| {
                excerpts.push((Excerpt::around(span, source), Vec::new()));
                excerpts.len() - 1
            });
            let (excerpt, annotations) = &mut excerpts[index];
            annotations.push(kind.span(excerpt.locate(span)).label(label));
        }
        let snippet = |(excerpt, annotations): (Excerpt, Vec<Annotation<'a>>)| {
            Snippet::source(excerpt.text).line_start(excerpt.line).annotations(annotations)
        };
        excerpts.into_iter().map(snippet).collect()
    }
}

/// A line, or the part of it around a place.
struct Excerpt {
    line: usize,
    shown: Range<usize>,
    /// The length of the `...` in front, if the start was cut.
    lead: usize,
    text: String,
}

impl Excerpt {
    fn around(span: Span, source: &Source) -> Excerpt {
        let (line, all) = (source.line(span), source.text());
        let whole = source.line_span(line).range();
        let mut shown = whole.clone();
        if whole.len() > LONGEST_LINE {
            let start = (span.start as usize).saturating_sub(CONTEXT).max(whole.start);
            let end = (start + 2 * CONTEXT + CONTEXT / 2).min(whole.end);
            shown = all.floor_char_boundary(start)..all.floor_char_boundary(end);
        }
        let lead = if shown.start > whole.start { "..." } else { "" };
        let tail = if shown.end < whole.end { "..." } else { "" };
        let text = format!("{lead}{}{tail}\n", &all[shown.clone()]);
        Excerpt { line, shown, lead: lead.len(), text }
    }

    fn shows(&self, span: Span) -> bool {
        (self.shown.start..=self.shown.end).contains(&(span.start as usize))
    }

    /// Where the visible part of `span` is in `text`.
    fn locate(&self, span: Span) -> Range<usize> {
        let place = |at: u32| (at as usize).min(self.shown.end) - self.shown.start + self.lead;
        place(span.start)..place(span.end)
    }
}

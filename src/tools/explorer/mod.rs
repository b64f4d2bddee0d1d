//! `cmc explore`: one page with every phase of a program, and a recording of its run.
//!
//! The page is the files in `page/` with the program's data put in as JSON, whose shape
//! `page/data.js` describes. Every row of every pane carries the span of source that it comes
//! from, and the script links the panes by those spans alone.

mod layout;
mod memory;
mod phases;
mod recording;

use serde_json::{Value, json};

use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::executable::Executable;
use crate::compiler::options::Options;
use crate::compiler::source::{Source, Span};

const HTML: &str = include_str!("page/page.html");
const STYLES: &[&str] =
    &[include_str!("page/page.css"), include_str!("page/panes.css"), include_str!("page/run.css")];
/// Each module comes after those that it imports.
const MODULES: &[&str] = &[
    include_str!("page/data.js"),
    include_str!("page/dom.js"),
    include_str!("page/links.js"),
    include_str!("page/pane.js"),
    include_str!("page/listings.js"),
    include_str!("page/source.js"),
    include_str!("page/graph.js"),
    include_str!("page/replay.js"),
    include_str!("page/memory.js"),
    include_str!("page/player.js"),
    include_str!("page/main.js"),
];

const MOST_DIAGNOSTICS: usize = 100;

pub(crate) struct Page {
    pub html: String,
    /// The errors of a program that is rejected.
    pub errors: Vec<Diagnostic>,
    /// Whether the run ended because it wanted more input.
    pub lacks_input: bool,
}

pub(crate) fn page(
    source: &Source,
    options: Options,
    arguments: Vec<String>,
    input: &[u8],
) -> Page {
    let places = Places::new(source);
    let executable = Executable::new(source, options);
    let mut data = phases::all(options, executable.as_ref().ok(), &places);
    data["name"] = json!(source.name());
    data["source"] = json!(source.text());

    let diagnostics = executable.as_ref().map_or_else(|errors| errors, |it| &it.warnings);
    data["problems"] =
        diagnostics.iter().take(MOST_DIAGNOSTICS).map(|it| places.problem(it)).collect();
    data["problemCount"] = json!(diagnostics.len());

    let run = executable.as_ref().ok().map(|it| recording::record(it, arguments, input, &places));
    let lacks_input = run.as_ref().is_some_and(|run| run.lacks_input);
    data["run"] = run.map(|run| run.data).unwrap_or_default();
    Page { html: html(&data), errors: executable.err().unwrap_or_default(), lacks_input }
}

fn html(data: &Value) -> String {
    // In one script the modules share a scope, so they have nothing to import.
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    let script: String = lines.filter(|line| !line.starts_with("import ")).collect();
    // With no `<` in it, the data cannot end its element or open a comment.
    let data = data.to_string().replace('<', "\\u003c");
    HTML.replacen(
        r#"<link rel="stylesheet" href="page.css">"#,
        &format!("<style>\n{}</style>", STYLES.concat()),
        1,
    )
    .replacen(r#" src="main.js">"#, &format!(">\n{script}"), 1)
    .replacen(r#"id="data">"#, &format!(r#"id="data">{data}"#), 1)
}

/// Turns spans, which count bytes, into the UTF-16 units in which JavaScript counts.
struct Places<'s> {
    source: &'s Source,
    /// Where the characters are that take two units.
    wide: Vec<u32>,
}

impl<'s> Places<'s> {
    fn new(source: &'s Source) -> Places<'s> {
        let wide = source.text().char_indices().filter(|(_, it)| it.len_utf16() == 2);
        Places { source, wide: wide.map(|(at, _)| at as u32).collect() }
    }

    fn span(&self, span: Span) -> Value {
        let units =
            |at: u32| self.source.characters_before(at) + self.wide.partition_point(|&it| it < at);
        json!([units(span.start), units(span.end)])
    }

    /// What a compiler makes up has an empty span, and belongs to no part of the source.
    fn span_if_any(&self, span: Option<Span>) -> Value {
        span.filter(|span| span.start < span.end).map(|span| self.span(span)).unwrap_or_default()
    }

    fn problem(&self, diagnostic: &Diagnostic) -> Value {
        json!({
            "severity": diagnostic.severity.name(),
            "message": diagnostic.message,
            "text": diagnostic.render(self.source),
            "span": self.span(diagnostic.span),
        })
    }
}

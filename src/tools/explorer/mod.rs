//! `cmc explore`: one page with every phase of a program, and a recording of its run.
//!
//! The page is the files in `page/` with the program's data put in as JSON, whose shape
//! `page/data.js` describes. Every row of every pane carries the span of source that it comes
//! from, and the script links the panes by those spans alone. The playground shows the same data
//! in the same panes, with a live run in place of the recording.

pub(crate) mod describe;
mod graphs;
mod layout;
pub(crate) mod narrate;
mod passes;
pub(crate) mod phases;
pub(crate) mod places;
mod recording;
mod writes;

use serde::Serialize;

use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::executable::Executable;
use crate::compiler::options::Options;
use crate::compiler::source::Source;
use phases::Phases;
use places::Places;
use recording::Recording;

const HTML: &str = include_str!("page/page.html");
const STYLES: &[&str] =
    &[include_str!("page/page.css"), include_str!("page/panes.css"), include_str!("page/run.css")];
/// Each module comes after those that it imports.
const MODULES: &[&str] = &[
    include_str!("page/data.js"),
    include_str!("page/dom.js"),
    include_str!("page/links.js"),
    include_str!("page/workspace.js"),
    include_str!("page/pane.js"),
    include_str!("page/list.js"),
    include_str!("page/listings.js"),
    include_str!("page/passes.js"),
    include_str!("page/graph.js"),
    include_str!("page/messages.js"),
    include_str!("page/phases.js"),
    include_str!("page/sketch.js"),
    include_str!("page/machine.js"),
    include_str!("page/player.js"),
    include_str!("page/controls.js"),
    include_str!("page/source.js"),
    include_str!("page/replay.js"),
    include_str!("page/recorded.js"),
    include_str!("page/main.js"),
];

pub(crate) struct Page {
    pub html: String,
    /// The errors of a program that is rejected.
    pub errors: Vec<Diagnostic>,
    /// Whether the run ended because it wanted more input.
    pub lacks_input: bool,
}

#[derive(Serialize)]
struct Data<'a> {
    name: &'a str,
    source: &'a str,
    #[serde(flatten)]
    phases: Phases,
    run: Option<Recording>,
}

pub(crate) fn page(source: &Source, options: Options, arguments: Vec<String>, input: &str) -> Page {
    let places = Places::new(source);
    let compiled = Executable::new(source, options);
    let mut phases = Phases::new(options, &compiled, &places);
    if let Ok(executable) = &compiled {
        phases.add_passes(options, executable, &places);
    }
    let run = compiled.as_ref().ok().map(|it| recording::record(it, arguments, input, &places));
    let lacks_input = run.as_ref().is_some_and(|run| run.lacks_input);
    let data = Data { name: source.name(), source: source.text(), phases, run };
    Page { html: html(&data), errors: compiled.err().unwrap_or_default(), lacks_input }
}

fn html(data: &Data) -> String {
    // In one script the modules share a scope, so they have nothing to import.
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    let script: String = lines.filter(|line| !line.starts_with("import ")).collect();
    // With no `<` in it, the data cannot end its element or open a comment.
    let data = serde_json::to_string(data).expect("the data is JSON").replace('<', "\\u003c");
    HTML.replacen(
        r#"<link rel="stylesheet" href="page.css">"#,
        &format!("<style>\n{}</style>", STYLES.concat()),
        1,
    )
    .replacen(r#" src="main.js">"#, &format!(">\n{script}"), 1)
    .replacen(r#"id="data">"#, &format!(r#"id="data">{data}"#), 1)
}

//! `cmc symbols`: the symbol table, with the address that the code generator gives each name.

use serde::Serialize;

use super::{Format, json_array, table};
use crate::compiler::emit::stack::{Layout, function_labels};
use crate::compiler::ir::Role;
use crate::compiler::lang::{Checked, Meaning, Symbol};
use crate::compiler::source::Source;

pub(crate) struct Row<'a> {
    pub symbol: &'a Symbol,
    pub kind: &'static str,
    /// `global`, or the function that it is declared in.
    pub scope: &'a str,
    /// A place on the stack, or a function's label. A predefined name has none.
    pub address: Option<String>,
}

#[derive(Serialize)]
struct JsonSymbol<'a> {
    name: &'a str,
    kind: &'static str,
    #[serde(rename = "type")]
    type_name: &'a str,
    scope: &'a str,
    depth: usize,
    address: Option<String>,
    /// The place of the declaration. A predefined name has none.
    line: Option<usize>,
    column: Option<usize>,
    /// The lines on which the name is used.
    uses: Vec<usize>,
}

pub(crate) fn rows(checked: &Checked, sanitize: bool) -> impl Iterator<Item = Row<'_>> {
    let program = &checked.program;
    let (layout, labels) = (Layout::new(program, sanitize), function_labels(program));
    checked.symbols.iter().map(move |symbol| {
        let (kind, address) = match symbol.meaning {
            Meaning::Variable(id) => {
                let is_parameter = matches!(program[id].role, Role::Parameter | Role::Reference);
                let kind = if is_parameter { "parameter" } else { "variable" };
                (kind, Some(layout.slot(program, id).to_string()))
            }
            Meaning::Function(id) => ("function", Some(labels[id.0].clone())),
            Meaning::Predefined(kind) => (kind, None),
        };
        let scope = symbol.owner.map_or("global", |owner| &program[owner].name);
        Row { symbol, kind, scope, address }
    })
}

/// The lines on which a name is used, each once.
pub(crate) fn lines_used(symbol: &Symbol, source: &Source) -> Vec<usize> {
    let mut lines: Vec<usize> = symbol.uses.iter().map(|&span| source.line(span)).collect();
    lines.sort_unstable();
    lines.dedup();
    lines
}

pub(super) fn print(checked: &Checked, sanitize: bool, source: &Source, format: Format) -> String {
    let rows = rows(checked, sanitize);
    if format == Format::Json {
        return json_array(rows.map(|Row { symbol, kind, scope, address }| JsonSymbol {
            name: &symbol.name,
            kind,
            type_name: &symbol.type_name,
            scope,
            depth: symbol.depth,
            address,
            line: symbol.declared.map(|span| source.line(span)),
            column: symbol.declared.map(|span| source.column(span)),
            uses: lines_used(symbol, source),
        }));
    }
    let cells = |Row { symbol, kind, scope, address }: Row| {
        let uses: Vec<String> = lines_used(symbol, source).iter().map(usize::to_string).collect();
        [
            symbol.name.clone(),
            kind.to_owned(),
            symbol.type_name.clone(),
            scope.to_owned(),
            address.unwrap_or("-".into()),
            symbol.declared.map_or("-".into(), |span| source.line(span).to_string()),
            uses.join(" "),
        ]
    };
    table::aligned(
        ["NAME", "KIND", "TYPE", "SCOPE", "ADDRESS", "LINE", "USED ON LINES"],
        rows.map(cells),
    )
}

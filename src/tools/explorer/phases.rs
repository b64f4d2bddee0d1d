//! The rows of each pane, for as many phases as the program gets through.
//!
//! Rows are tuples, which in JSON take less room than objects.

use cmvm::{Instruction, Piece};
use serde::Serialize;

use super::graphs::{self, Graph};
use super::passes::{self, PassPage};
use super::places::{PageSpan, Places, Problem};
use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::executable::{Compilation, Executable};
use crate::compiler::generate;
use crate::compiler::lang::FrontEnd;
use crate::compiler::options::Options;
use crate::compiler::tac::Code;
use crate::compiler::text::shorten;
use crate::tools::view;

/// The most rows of one listing. Nobody reads so far, and the page stays quick to open.
pub(super) const MOST_ROWS: usize = 30_000;
/// The most characters of one row, and of one cell of a table.
pub(super) const WIDEST_ROW: usize = 200;
const WIDEST_CELL: usize = 40;
const MOST_PROBLEMS: usize = 100;

/// A token's span, its kind, and its class.
type TokenRow = (PageSpan, String, &'static str);
/// A node's span, its kind, its text, and its depth in the tree.
type TreeRow = (Option<PageSpan>, &'static str, String, usize);
/// The declaration and the uses of a name; then the name, its kind, scope, address and type.
type SymbolRow = (Vec<PageSpan>, [String; 5]);
/// A line of generated code, after the span that it comes from.
pub(super) type CodeRow = (Option<PageSpan>, String);

/// The first rows, and how many there are in all.
#[derive(Serialize)]
pub(super) struct Listing<Row> {
    pub rows: Vec<Row>,
    total: usize,
}

impl<Row> Listing<Row> {
    pub fn new<T>(mut items: impl Iterator<Item = T>, row: impl FnMut(T) -> Row) -> Listing<Row> {
        let rows: Vec<Row> = items.by_ref().take(MOST_ROWS).map(row).collect();
        Listing { total: rows.len() + items.count(), rows }
    }
}

/// A phase that the program did not get through is `None`.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Phases {
    is_assembly: bool,
    is_runnable: bool,
    takes_arguments: bool,
    problems: Vec<Problem>,
    problem_count: usize,
    tokens: Option<Listing<TokenRow>>,
    tree: Option<Listing<TreeRow>>,
    symbols: Option<Listing<SymbolRow>>,
    tac: Option<Listing<CodeRow>>,
    graphs: Option<Listing<Graph>>,
    passes: Option<Vec<PassPage>>,
    assembly: Option<Listing<CodeRow>>,
}

impl Phases {
    pub fn new(
        options: Options,
        compiled: &Result<Executable, Vec<Diagnostic>>,
        places: &Places,
    ) -> Phases {
        let diagnostics = match compiled {
            Ok(executable) => &executable.warnings,
            Err(errors) => errors,
        };
        let front_end = options.front_end(places.source);
        let mut phases = Phases {
            is_assembly: front_end.is_none(),
            problems: diagnostics.iter().take(MOST_PROBLEMS).map(|it| places.problem(it)).collect(),
            problem_count: diagnostics.len(),
            ..Phases::default()
        };
        if let Some(front_end) = &front_end {
            phases.tokens = Some(tokens(&**front_end, places));
            phases.tree = tree(&**front_end, places);
        } else {
            phases.tokens = Some(assembly_tokens(options, places));
        }

        let Ok(executable) = compiled else { return phases };
        let reads_arguments =
            |it: &Instruction| matches!(it, Instruction::Argc | Instruction::Argi);
        phases.is_runnable = true;
        phases.takes_arguments = executable.program.instructions().iter().any(reads_arguments);
        if let (Some(compilation), Some(front_end)) = (&executable.compilation, &front_end) {
            let program = &compilation.checked.program;
            let code = generate::three_address_code(program, places.source, &**front_end, options);
            phases.symbols = Some(symbols(compilation, places));
            phases.tac = Some(three_address_code(&code, places));
            phases.graphs = Some(graphs::all(&code, places));
            phases.assembly = Some(assembly(executable, compilation, places));
        }
        phases
    }

    /// This takes longer than all the rest, so it is done only for a page that shows it.
    pub fn add_passes(&mut self, options: Options, executable: &Executable, places: &Places) {
        let front_end = options.front_end(places.source);
        if let (Some(compilation), Some(front_end)) = (&executable.compilation, front_end) {
            let size = self.tac.as_ref().map_or(0, |listing| listing.total);
            let sanitize = generate::sanitizes(&*front_end, options);
            self.passes = Some(passes::all(&compilation.checked.program, size, sanitize, places));
        }
    }

    /// No phase at all, and one error about the whole program.
    pub fn refused(error: &Diagnostic, is_assembly: bool) -> Phases {
        let problems = vec![Problem::without_place(error)];
        Phases { is_assembly, problems, problem_count: 1, ..Phases::default() }
    }
}

fn tokens(front_end: &dyn FrontEnd, places: &Places) -> Listing<TokenRow> {
    Listing::new(front_end.tokens(places.source).into_iter(), |token| {
        (places.span(token.span), token.kind.to_string(), view::tokens::class_name(token.class))
    })
}

fn assembly_tokens(options: Options, places: &Places) -> Listing<TokenRow> {
    let pieces = cmvm::pieces(places.source.text(), options.dialect_of(places.source));
    Listing::new(pieces.into_iter(), |(piece, range)| {
        let (kind, class) = match piece {
            Piece::Mnemonic(_) => ("MNEMONIC", "keyword"),
            Piece::Number => ("NUMBER", "number"),
            Piece::Text => ("STRING", "text"),
            Piece::LabelDefinition | Piece::LabelUse => ("LABEL", "label"),
            Piece::Comment => ("COMMENT", "comment"),
        };
        (places.span(range.into()), kind.to_owned(), class)
    })
}

fn tree(front_end: &dyn FrontEnd, places: &Places) -> Option<Listing<TreeRow>> {
    let root = front_end.parse(places.source).ok()?;
    Some(Listing::new(root.walk(), |(depth, node)| {
        let text = shorten(node.text.as_deref().unwrap_or_default(), WIDEST_ROW);
        (places.span_if_any(Some(node.span)), node.kind, text, depth)
    }))
}

/// Of the names that the language provides, only those that the program uses are listed.
fn symbols(compilation: &Compilation, places: &Places) -> Listing<SymbolRow> {
    let rows =
        view::symbols::rows(&compilation.checked, compilation.assembly.layout.arrays_on_heap);
    let rows = rows.filter(|row| row.symbol.declared.is_some() || !row.symbol.uses.is_empty());
    let mut room_for_uses = MOST_ROWS;
    Listing::new(rows, |row| {
        let mut uses = row.symbol.occurrences(places.source);
        uses.retain(|&span| Some(span) != row.symbol.declared);
        uses.truncate(room_for_uses);
        room_for_uses -= uses.len();
        let spans = row.symbol.declared.into_iter().chain(uses).map(|span| places.span(span));
        // Optimised code keeps a variable at no fixed address.
        let has_moved = compilation.assembly.is_optimised && row.kind != "function";
        let address = if has_moved { "" } else { row.address.as_deref().unwrap_or("") };
        let (name, type_name) = (&row.symbol.name, &row.symbol.type_name);
        let cells = [name, row.kind, row.scope, address, type_name];
        (spans.collect(), cells.map(|cell| shorten(cell, WIDEST_CELL)))
    })
}

fn three_address_code(code: &Code, places: &Places) -> Listing<CodeRow> {
    Listing::new(view::tac::lines(code).into_iter(), |(text, span)| {
        (places.span_if_any(span), shorten(&text, WIDEST_ROW))
    })
}

fn assembly(
    executable: &Executable,
    compilation: &Compilation,
    places: &Places,
) -> Listing<CodeRow> {
    let program = &executable.program;
    let mut instructions = (0..program.instructions().len()).peekable();
    Listing::new(compilation.assembly.text.lines().zip(1..), |(text, line)| {
        // A label, a comment or a blank line has no instruction, and so no span.
        let pc = instructions.next_if(|&pc| program.line(pc) == line);
        (places.span_if_any(pc.map(|pc| executable.span(pc))), shorten(text, WIDEST_ROW))
    })
}

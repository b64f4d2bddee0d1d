//! The rows of each pane, for as many phases as the program gets through.

use serde_json::{Value, json};

use super::{Places, layout};
use crate::compiler::executable::{Compilation, Executable};
use crate::compiler::lang::FrontEnd;
use crate::compiler::options::Options;
use crate::compiler::tac::{self, Code, Function};
use crate::compiler::text::shorten;
use crate::tools::view;

/// The most rows of one listing. Nobody reads so far, and the page stays quick to open.
const MOST_ROWS: usize = 30_000;
/// The most characters of one row.
const WIDEST: usize = 200;
/// The most blocks in the picture of one function, and the most characters of a line in it.
const MOST_BLOCKS: usize = 1000;
const WIDEST_IN_A_BLOCK: usize = 40;

/// An object with a field for each phase that worked.
pub(super) fn all(options: Options, executable: Option<&Executable>, places: &Places) -> Value {
    let Some(front_end) = options.front_end(places.source) else {
        return json!({"isAssembly": true});
    };
    let mut data = json!({"isAssembly": false});
    data["tokens"] = tokens(&*front_end, places);
    data["tree"] = tree(&*front_end, places).unwrap_or_default();
    if let Some(executable @ Executable { compilation: Some(compilation), .. }) = executable {
        let code = tac::generate(&compilation.checked.program);
        let lines = view::tac::lines(&code).into_iter();
        data["symbols"] = symbols(compilation, places);
        data["tac"] = listing(lines, |(text, span)| {
            json!([places.span_if_any(span), shorten(&text, WIDEST)])
        });
        data["graphs"] = graphs(&code, places);
        data["assembly"] = assembly(executable, compilation, places);
    }
    data
}

/// The first rows, and how many there are in all.
fn listing<T>(mut items: impl Iterator<Item = T>, row: impl FnMut(T) -> Value) -> Value {
    let rows: Vec<Value> = items.by_ref().take(MOST_ROWS).map(row).collect();
    let mut listing = json!({"total": rows.len() + items.count()});
    listing["rows"] = rows.into();
    listing
}

fn tokens(front_end: &dyn FrontEnd, places: &Places) -> Value {
    listing(front_end.tokens(places.source).into_iter(), |token| {
        json!([places.span(token.span), &*token.kind, view::tokens::class_name(token.class)])
    })
}

fn tree(front_end: &dyn FrontEnd, places: &Places) -> Option<Value> {
    let root = front_end.tree(places.source).ok()?;
    Some(listing(root.walk(), |(depth, node)| {
        let text = shorten(node.text.as_deref().unwrap_or_default(), WIDEST);
        json!([places.span_if_any(Some(node.span)), node.kind, text, depth])
    }))
}

/// Of the names that the language provides, only those that the program uses are listed.
fn symbols(compilation: &Compilation, places: &Places) -> Value {
    let rows =
        view::symbols::rows(&compilation.checked, compilation.assembly.layout.arrays_on_heap);
    let rows = rows.filter(|row| row.symbol.declared.is_some() || !row.symbol.uses.is_empty());
    let mut room = MOST_ROWS;
    listing(rows, |row| {
        let uses = &row.symbol.uses[..row.symbol.uses.len().min(room)];
        room -= uses.len();
        let spans = row.symbol.declared.iter().chain(uses).map(|&span| places.span(span));
        let (name, type_name) = (&row.symbol.name, &row.symbol.type_name);
        let cells = [name, row.kind, row.scope, row.address.as_deref().unwrap_or(""), type_name];
        json!([spans.collect::<Value>(), cells.map(|cell| shorten(cell, WIDEST_IN_A_BLOCK))])
    })
}

fn assembly(executable: &Executable, compilation: &Compilation, places: &Places) -> Value {
    let program = &executable.program;
    let mut instructions = (0..program.instructions().len()).peekable();
    listing(compilation.assembly.text.lines().zip(1..), |(text, line)| {
        let pc = instructions.next_if(|&pc| program.line(pc) == line);
        json!([places.span_if_any(pc.map(|pc| executable.span(pc))), shorten(text, WIDEST)])
    })
}

/// A picture for each function, until together they have as many rows as a listing may.
fn graphs(code: &Code, places: &Places) -> Value {
    let mut room = MOST_ROWS;
    listing(code.functions.iter(), |function| {
        let picture = room
            .checked_sub(function.body.len())
            .and_then(|left| picture(function, places).inspect(|_| room = left));
        let span = places.span_if_any(Some(function.span));
        json!({"name": shorten(&function.name, WIDEST), "span": span, "picture": picture})
    })
}

fn picture(function: &Function, places: &Places) -> Option<Value> {
    let blocks = view::cfg::blocks(function);
    if blocks.len() > MOST_BLOCKS {
        return None;
    }
    let text =
        |instruction: &tac::Instruction| shorten(&instruction.to_string(), WIDEST_IN_A_BLOCK);
    let nodes = blocks.iter().map(|block| layout::Node {
        characters: block.code.iter().map(|(it, _)| text(it).chars().count()).max().unwrap_or(0),
        lines: block.code.len(),
        successors: &block.successors,
    });
    let drawing = layout::draw(&nodes.collect::<Vec<_>>());

    let boxes = blocks.iter().zip(&drawing.boxes).enumerate().map(|(index, (block, place))| {
        let rows =
            block.code.iter().map(|(it, span)| json!([places.span_if_any(Some(*span)), text(it)]));
        json!({
            "name": view::cfg::block_name(index),
            "box": [place.x, place.y, place.width, place.height],
            "rows": rows.collect::<Value>(),
        })
    });
    let captions = blocks.iter().flat_map(|block| block.edges().map(|(_, caption)| caption));
    let edges = captions.zip(&drawing.paths).map(|(caption, points)| json!([caption, points]));
    Some(json!({
        "size": [drawing.width, drawing.height],
        "lineHeight": layout::LINE_HEIGHT,
        "blocks": boxes.collect::<Value>(),
        "edges": edges.collect::<Value>(),
    }))
}

//! The picture of each function's control-flow graph: its blocks with their code, and its edges.

use serde::Serialize;

use super::layout;
use super::phases::{CodeRow, Listing, MOST_ROWS, WIDEST_ROW};
use super::places::{PageSpan, Places};
use crate::compiler::tac::{Code, Function};
use crate::compiler::text::shorten;
use crate::tools::view;

/// The most blocks in the picture of one function, and the most characters of a line in a block.
const MOST_BLOCKS: usize = 1000;
const WIDEST_LINE: usize = 40;

#[derive(Serialize)]
pub(super) struct Graph {
    name: String,
    span: Option<PageSpan>,
    /// `None` if there is too much to draw.
    picture: Option<Picture>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Picture {
    size: [usize; 2],
    line_height: usize,
    blocks: Vec<Block>,
    /// The caption of each edge, and its corners.
    edges: Vec<(&'static str, Vec<[usize; 2]>)>,
}

#[derive(Serialize)]
struct Block {
    name: String,
    /// Its left, top, width and height.
    bounds: [usize; 4],
    rows: Vec<CodeRow>,
}

/// A picture for each function, until together they have as many rows as a listing may.
pub(super) fn all(code: &Code, places: &Places) -> Listing<Graph> {
    let mut room = MOST_ROWS;
    Listing::new(code.functions.iter(), |function| {
        let picture = if function.body.len() <= room { picture(function, places) } else { None };
        if picture.is_some() {
            room -= function.body.len();
        }
        let span = places.span_if_any(Some(function.span));
        Graph { name: shorten(&function.name, WIDEST_ROW), span, picture }
    })
}

fn picture(function: &Function, places: &Places) -> Option<Picture> {
    let graph = view::cfg::blocks(function);
    if graph.len() > MOST_BLOCKS {
        return None;
    }
    let (mut all_rows, mut nodes) = (Vec::new(), Vec::new());
    for block in &graph {
        let mut rows: Vec<CodeRow> = Vec::new();
        for (text, span) in block.lines() {
            rows.push((places.span_if_any(Some(span)), shorten(&text, WIDEST_LINE)));
        }
        let characters = rows.iter().map(|(_, text)| text.chars().count()).max().unwrap_or(0);
        nodes.push(layout::Node { characters, lines: rows.len(), successors: &block.successors });
        all_rows.push(rows);
    }
    let drawing = layout::draw(&nodes);

    let mut blocks = Vec::new();
    for (index, (rows, place)) in all_rows.into_iter().zip(drawing.boxes).enumerate() {
        let bounds = [place.x, place.y, place.width, place.height];
        blocks.push(Block { name: view::cfg::block_name(index), bounds, rows });
    }
    let captions = graph.iter().flat_map(|block| block.edges().map(|(_, caption)| caption));
    Some(Picture {
        size: [drawing.width, drawing.height],
        line_height: layout::LINE_HEIGHT,
        blocks,
        edges: captions.zip(drawing.paths).collect(),
    })
}

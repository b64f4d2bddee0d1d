//! Lays out a control-flow graph so that it reads like the program: from the top down, with each
//! loop's way back on the left.
//!
//! Blocks stand in a grid. Edges run only in the channels between its rows and the gutters between
//! its columns, so none can cross a block. Edges that go far to the same block share a lane.

use std::collections::{BTreeSet, HashMap};
use std::ops::{Range, RangeInclusive};

/// Sizes are in the pixels of the picture, whose type is 13 high.
const CHARACTER_WIDTH: usize = 8;
pub(super) const LINE_HEIGHT: usize = 18;
const PADDING: usize = 8;
/// The distance between two edges side by side.
const SPACING: usize = 10;
/// The least room for a caption under a block, and for an arrowhead over one.
const STUB: usize = 16;
/// How far to the right of the middle a block's second edge leaves it.
const SECOND_PORT: usize = 30;

/// A block. They are in the order of the code, so only a loop has an edge to an earlier one.
pub(super) struct Node<'a> {
    pub characters: usize,
    pub lines: usize,
    pub successors: &'a [usize],
}

impl Node<'_> {
    fn width(&self) -> usize {
        (self.characters * CHARACTER_WIDTH).max(2 * SECOND_PORT) + 2 * PADDING
    }

    /// Its name takes a line too.
    fn height(&self) -> usize {
        (self.lines + 1) * LINE_HEIGHT + PADDING / 2
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rectangle {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

pub(super) struct Drawing {
    pub width: usize,
    pub height: usize,
    pub boxes: Vec<Rectangle>,
    /// The corners of each edge, in the order of the nodes and their successors.
    pub paths: Vec<Vec<[usize; 2]>>,
}

#[derive(Clone, Copy)]
struct Cell {
    row: usize,
    column: usize,
}

/// The block that a lane leads to, and whether it leads back.
type LaneKey = (usize, bool);

/// A line along a gutter, past these channels. Gutter `n` is left of column `n`, and channel `n`
/// is above row `n`.
struct Lane {
    gutter: usize,
    channels: RangeInclusive<usize>,
    /// Its place among the gutter's lanes.
    place: usize,
}

/// A line along a channel. From the top they are in this order, so that no edge that leaves a
/// block meets one that enters the block below.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Track {
    /// From a block to a lane.
    Leaving(LaneKey),
    /// To a block in the next row. The first number keeps neighbouring edges from touching.
    Across(isize, usize),
    Entering(LaneKey),
}

struct Edge {
    from: usize,
    to: usize,
    port: usize,
    /// The channels and tracks that it takes: none straight down, one across, or two with a lane.
    tracks: Vec<(usize, Track)>,
}

pub(super) fn draw(nodes: &[Node]) -> Drawing {
    let cells = cells(nodes);
    let edges = edges(nodes, &cells);
    let grid = Grid::new(nodes, &cells, &edges);
    let boxes: Vec<_> =
        nodes.iter().zip(&cells).map(|(node, &cell)| grid.place(node, cell)).collect();
    let paths = edges.iter().map(|edge| grid.path(edge, &boxes)).collect();
    let end = |gaps: &[Range<usize>]| gaps.last().map_or(0, |gap| gap.end);
    Drawing { width: end(&grid.gutters), height: end(&grid.channels), boxes, paths }
}

/// Where the gutters and the channels lie, and what runs in them.
struct Grid {
    gutters: Vec<Range<usize>>,
    channels: Vec<Range<usize>>,
    lanes: HashMap<LaneKey, Lane>,
    /// Those of each channel, from the top.
    tracks: Vec<Vec<Track>>,
}

impl Grid {
    fn new(nodes: &[Node], cells: &[Cell], edges: &[Edge]) -> Grid {
        let count = |of: fn(&Cell) -> usize| cells.iter().map(of).max().map_or(0, |last| last + 1);
        let (rows, columns) = (count(|cell| cell.row), count(|cell| cell.column));
        let (mut widths, mut heights) = (vec![0; columns], vec![0; rows]);
        for (node, cell) in nodes.iter().zip(cells) {
            widths[cell.column] = widths[cell.column].max(node.width());
            heights[cell.row] = heights[cell.row].max(node.height());
        }

        let (lanes, tracks) = (lanes(edges, cells), tracks(edges, rows));
        let mut places = vec![0; columns + 1];
        for lane in lanes.values() {
            places[lane.gutter] = places[lane.gutter].max(lane.place + 1);
        }
        let gutter_widths = places.iter().map(|places| (places + 1) * SPACING + PADDING);
        let channel_heights = tracks.iter().enumerate().map(|(at, tracks)| match tracks.len() {
            0 if at == 0 || at == rows => PADDING,
            tracks => 2 * STUB + tracks.saturating_sub(1) * SPACING,
        });
        let (gutters, channels) =
            (spread(gutter_widths, &widths), spread(channel_heights, &heights));
        Grid { gutters, channels, lanes, tracks }
    }

    /// A block is as wide as its column.
    fn place(&self, node: &Node, Cell { row, column }: Cell) -> Rectangle {
        let (x, y) = (self.gutters[column].end, self.channels[row].end);
        Rectangle { x, y, width: self.gutters[column + 1].start - x, height: node.height() }
    }

    fn path(&self, edge: &Edge, boxes: &[Rectangle]) -> Vec<[usize; 2]> {
        let (from, to) = (boxes[edge.from], boxes[edge.to]);
        let (mut x, end) = (from.x + from.width / 2 + edge.port, to.x + to.width / 2);
        let mut points = vec![[x, from.y + from.height]];
        for &(channel, track) in &edge.tracks {
            let above = self.tracks[channel].partition_point(|&other| other < track);
            let y = self.channels[channel].start + STUB + above * SPACING;
            points.push([x, y]);
            x = if let Track::Leaving(key) = track { self.lane_x(&self.lanes[&key]) } else { end };
            points.push([x, y]);
        }
        points.push([end, to.y]);
        points
    }

    /// Places are counted away from the blocks, which for the first gutter is leftwards.
    fn lane_x(&self, lane: &Lane) -> usize {
        let (gutter, distance) =
            (&self.gutters[lane.gutter], (lane.place + 1) * SPACING + PADDING / 2);
        if lane.gutter == 0 { gutter.end - distance } else { gutter.start + distance }
    }
}

/// Puts gaps and things in turn along a line, and gives where each gap lies.
fn spread(gaps: impl Iterator<Item = usize>, things: &[usize]) -> Vec<Range<usize>> {
    let (mut places, mut at) = (Vec::new(), 0);
    for (index, gap) in gaps.enumerate() {
        places.push(at..at + gap);
        at += gap + things.get(index).unwrap_or(&0);
    }
    places
}

fn tracks(edges: &[Edge], rows: usize) -> Vec<Vec<Track>> {
    let mut channels = vec![BTreeSet::new(); rows + 1];
    for &(channel, track) in edges.iter().flat_map(|edge| &edge.tracks) {
        channels[channel].insert(track);
    }
    channels.into_iter().map(Vec::from_iter).collect()
}

/// A block is below all that lead to it, and what follows a loop is below the whole loop.
fn cells(nodes: &[Node]) -> Vec<Cell> {
    let mut rows = vec![0; nodes.len()];
    let mut taken = vec![0; nodes.len()];
    let (mut cells, mut floor, mut lowest) = (Vec::new(), 0, 0);
    for (index, node) in nodes.iter().enumerate() {
        // A block that nothing leads to goes beside the one before it.
        let beside = cells.last().filter(|_| rows[index] == 0).map_or(0, |it: &Cell| it.row);
        let row = rows[index].max(floor).max(beside);
        cells.push(Cell { row, column: taken[row] });
        taken[row] += 1;
        lowest = lowest.max(row);
        for &next in node.successors {
            match next > index {
                true => rows[next] = rows[next].max(row + 1),
                false => floor = lowest + 1,
            }
        }
    }
    cells
}

fn edges(nodes: &[Node], cells: &[Cell]) -> Vec<Edge> {
    let edge = |from: usize, (number, &to): (usize, &usize)| {
        let (start, end, key) = (cells[from], cells[to], (to, to <= from));
        let tracks = if end.row != start.row + 1 {
            vec![(start.row + 1, Track::Leaving(key)), (end.row, Track::Entering(key))]
        } else if end.column == start.column && number == 0 {
            Vec::new()
        } else {
            let way = if end.column > start.column { -1 } else { 1 };
            vec![(end.row, Track::Across(way * end.column as isize, to))]
        };
        Edge { from, to, port: number * SECOND_PORT, tracks }
    };
    let all = nodes.iter().enumerate();
    all.flat_map(|(from, node)| node.successors.iter().enumerate().map(move |it| edge(from, it)))
        .collect()
}

/// A lane for each block that is reached from afar. The shortest get the first places, which are
/// nearest to the blocks, so nested loops and branches do not cross.
fn lanes(edges: &[Edge], cells: &[Cell]) -> HashMap<LaneKey, Lane> {
    let mut wanted: HashMap<LaneKey, Lane> = HashMap::new();
    for edge in edges {
        let [(leaves, Track::Leaving(key)), (enters, _)] = edge.tracks[..] else { continue };
        let column = cells[edge.from].column.max(cells[edge.to].column);
        let gutter = if key.1 { 0 } else { column + 1 };
        let lane =
            wanted.entry(key).or_insert(Lane { gutter, channels: enters..=enters, place: 0 });
        lane.gutter = lane.gutter.max(gutter);
        lane.channels = leaves.min(*lane.channels.start())..=leaves.max(*lane.channels.end());
    }
    let mut all: Vec<_> = wanted.into_iter().collect();
    all.sort_by_key(|(key, lane)| (lane.channels.end() - lane.channels.start(), *key));
    for index in 0..all.len() {
        let lane = &all[index].1;
        let meets = |other: &&Lane| {
            other.gutter == lane.gutter
                && other.channels.start() <= lane.channels.end()
                && lane.channels.start() <= other.channels.end()
        };
        let others = all[..index].iter().map(|(_, other)| other).filter(meets);
        all[index].1.place = others.map(|other| other.place + 1).max().unwrap_or(0);
    }
    all.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(graph: &[Vec<usize>]) -> Drawing {
        let node = |(index, successors)| Node {
            characters: index * 7 % 30,
            lines: 1 + index % 4,
            successors: Vec::as_slice(successors),
        };
        draw(&graph.iter().enumerate().map(node).collect::<Vec<_>>())
    }

    #[test]
    fn a_loop_is_one_column_and_a_choice_is_two() {
        let columns = |graph: &[Vec<usize>]| {
            let boxes = drawn(graph).boxes;
            boxes.iter().map(|it| it.x != boxes[0].x).collect::<Vec<_>>()
        };
        assert_eq!(columns(&[vec![1], vec![2, 3], vec![1], vec![]]), [false; 4]);
        assert_eq!(columns(&[vec![1, 2], vec![3], vec![3], vec![]]), [false, false, true, false]);
    }

    #[test]
    fn in_any_graph_edges_join_their_blocks_and_cross_none() {
        let mut random = fastrand::Rng::with_seed(9);
        for _ in 0..500 {
            let size = random.usize(1..20);
            let successors = |_| (0..random.usize(..3)).map(|_| random.usize(..size)).collect();
            let graph: Vec<Vec<usize>> = (0..size).map(successors).collect();
            let drawing = drawn(&graph);
            let ends = (0..size).flat_map(|from| graph[from].iter().map(move |&to| (from, to)));
            for ((from, to), path) in ends.zip(&drawing.paths) {
                let (from, to) = (drawing.boxes[from], drawing.boxes[to]);
                assert_eq!(path[0][1], from.y + from.height, "{graph:?}");
                assert_eq!(path[path.len() - 1], [to.x + to.width / 2, to.y], "{graph:?}");
                for pair in path.windows(2) {
                    let ([x1, y1], [x2, y2]) = (pair[0], pair[1]);
                    assert!(x1 == x2 || y1 == y2, "{graph:?}");
                    assert!(x2 < drawing.width && y2 < drawing.height, "{graph:?}");
                    let crosses = |it: &Rectangle| {
                        (x1.max(x2) > it.x && x1.min(x2) < it.x + it.width)
                            && (y1.max(y2) > it.y && y1.min(y2) < it.y + it.height)
                    };
                    assert!(!drawing.boxes.iter().any(crosses), "{graph:?}");
                }
            }
        }
    }
}

// The control-flow graph of each function, as `cmc` laid it out.

import { spansOf } from "./data.js";
import { legible, make, makeSvg } from "./dom.js";
import { Pane } from "./pane.js";
import { addToHeading, noteCut } from "./workspace.js";

/** @typedef {import("./data.js").Span} Span */
/** @typedef {import("./data.js").Point} Point */
/** @typedef {import("./data.js").Picture} Picture */
/** @typedef {import("./data.js").Graph} Graph */

/** The size of type that the layout leaves room for. */
const TYPE_SIZE = 13;
const CORNER = 6;
const ARROW = 7;

/** Where the rounding of a corner ends, on the way to the next corner. @type {(from: Point, to: Point) => Point} */
function towards([x, y], [toX, toY]) {
  /** @type {(distance: number) => number} */
  const part = (distance) => Math.sign(distance) * Math.min(CORNER, Math.abs(distance) / 2);
  return [x + part(toX - x), y + part(toY - y)];
}

/** @type {(edge: Picture["edges"][number]) => SVGElement} */
function drawEdge([caption, corners]) {
  const [[startX, startY], [endX, endY]] = [corners[0], corners[corners.length - 1]];
  const bends = corners.slice(1, -1).map((corner, before) => {
    const [enter, leave] = [towards(corner, corners[before]), towards(corner, corners[before + 2])];
    return `L${enter}Q${corner} ${leave}`;
  });
  const captionX = startX + (caption === "true" ? -5 : 5);
  return makeSvg(
    "g",
    { class: `edge ${caption}` },
    makeSvg("path", { class: "wire", d: `M${corners[0]}${bends.join("")}V${endY - ARROW}` }),
    makeSvg("path", { d: `M${endX},${endY}l-4,${-ARROW}h8z` }),
    makeSvg("text", { x: captionX, y: startY + 11 }, caption),
  );
}

/**
 * @param {Picture} picture
 * @param {number} firstRow The number in the pane of its first line of code.
 * @returns {SVGElement}
 */
function drawPicture({ size, lineHeight, blocks, edges }, firstRow) {
  const svg = makeSvg("svg", { viewBox: `0 0 ${size.join(" ")}`, "font-size": TYPE_SIZE });
  svg.append(...edges.map(drawEdge));
  let row = firstRow;
  for (const { name, bounds, rows } of blocks) {
    const [x, y, width, height] = bounds;
    const group = makeSvg(
      "g",
      { class: "block", transform: `translate(${x} ${y})` },
      makeSvg("rect", { class: "outline", width, height, rx: 5 }),
      makeSvg("text", { class: "block-name", x: 8, y: lineHeight - 4 }, name),
    );
    rows.forEach(([, text], at) => {
      const top = (at + 1) * lineHeight;
      const band = makeSvg("rect", { x: 1, y: top, width: width - 2, height: lineHeight });
      const line = makeSvg("text", { x: 8, y: top + lineHeight - 5 }, legible(text));
      group.append(makeSvg("g", { "data-row": row++ }, band, line));
    });
    svg.append(group);
  }
  return svg;
}

/** Shows one function at a time: the one that the focus or the run is in, or that is chosen. */
export class GraphPane extends Pane {
  constructor() {
    super("graph");
    /** @type {Graph[]} */
    this.graphs = [];
    /** The number of the function that each row is in. @type {number[]} */
    this.owners = [];
    this.shown = 0;
    this.menu = document.createElement("select");
    this.menu.setAttribute("aria-label", "Function");
    this.menu.addEventListener("change", () => this.show(this.menu.selectedIndex));
    addToHeading("graph", this.menu);
  }

  /** @param {import("./data.js").Listing<Graph>} graphs */
  update({ rows: graphs, total }) {
    // A function's first row is its name, which has no element but leads to its picture.
    const spans = graphs.map(({ span, picture }) => [
      spansOf(span),
      ...(picture?.blocks.flatMap(({ rows }) => rows.map(([own]) => spansOf(own))) ?? []),
    ]);
    this.setSpans(spans.flat());
    noteCut("graph", graphs.length, total);
    const wanted = graphs.findIndex(({ name }) => name === this.graphs[this.shown]?.name);
    this.graphs = graphs;
    this.owners = spans.flatMap((rows, number) => rows.map(() => number));
    this.menu.replaceChildren();
    for (const { name } of graphs) this.menu.add(new Option(legible(name)));
    this.draw(Math.max(0, wanted));
  }

  /** @param {number} number */
  show(number) {
    this.draw(number);
    this.view.scrollTo(0, 0);
  }

  /** @param {number} number */
  draw(number) {
    this.shown = this.menu.selectedIndex = number;
    const picture = this.graphs[number]?.picture;
    if (picture) {
      const svg = drawPicture(picture, this.owners.indexOf(number) + 1);
      svg.style.setProperty("--width", `${picture.size[0] / TYPE_SIZE}em`);
      this.view.replaceChildren(svg);
    } else if (this.graphs.length === 0) {
      this.view.replaceChildren();
    } else {
      const advice = "There is too much to draw. `cmc cfg` lists every block.";
      this.view.replaceChildren(make("p", "absent", advice));
    }
    this.paint();
  }

  /** @param {number[]} rows */
  reveal(rows) {
    if (rows.length === 0) return;
    if (!rows.some((row) => this.owners[row] === this.shown)) this.show(this.owners[rows[0]]);
    const name = this.owners.indexOf(this.shown);
    super.reveal(rows.filter((row) => row !== name && this.owners[row] === this.shown));
  }
}

// The panes that list a phase: tokens, tree, symbols, three-address code and assembly.

import { data, lineOf, lineStarts, spansOf } from "./data.js";
import { legible, make } from "./dom.js";
import { phraseAround } from "./links.js";
import { List } from "./list.js";
import { noteCut } from "./workspace.js";

/** @typedef {import("./data.js").Span} Span */
/** @typedef {import("./data.js").CodeRow} CodeRow */
/**
 * @template Row
 * @typedef {import("./data.js").Listing<Row>} Listing
 */

/** Deeper nodes show their depth as a number. */
const DEEPEST_INDENT = 40;
const LONGEST_LEXEME = 60;
/** The heading and the style of each column of the symbols. */
const SYMBOL_COLUMNS = [
  ["name", ""],
  ["kind", "comment"],
  ["scope", "label"],
  ["address", "number"],
  ["type", "keyword"],
];
const CODE_WORDS = new RegExp(
  [
    /(?<comment>\/\/.*)/,
    /(?<text>"(?:[^"\\]|\\.)*"?)/,
    /(?<label>\b\w+:(?=\s*$)|^\s*\w+:)/,
    /(?<number>(?<![\w.])-?\d[\d.]*)/,
    /(?<identifier>\w+)/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "g",
);
const TAC_KEYWORDS = /^(entry|global|function|local|goto|if|if_false|param|call|return)$/;

/**
 * A list whose rows each start with the span that they come from.
 * @template {[Span | null, ...unknown[]]} Row
 */
export class ListingPane extends List {
  /**
   * @param {string} id
   * @param {(row: Row) => HTMLElement} drawRow
   */
  constructor(id, drawRow) {
    super(id);
    this.drawRow = drawRow;
  }

  /** @param {Listing<Row>} listing */
  update({ rows, total }) {
    noteCut(this.id, rows.length, total);
    const spans = rows.map(([span]) => spansOf(span));
    this.setRows(spans, (row) => this.drawRow(rows[row]));
  }
}

/** @type {(token: import("./data.js").Token) => HTMLElement} */
function drawToken([[start, end], kind, style]) {
  const line = lineOf(start);
  const column = [...data.source.slice(lineStarts[line - 1], start)].length + 1;
  const lexeme = data.source.slice(start, Math.min(end, start + LONGEST_LEXEME));
  return make(
    "div",
    "",
    make("span", "place", `${line}:${column} `),
    make("span", "kind", `${kind} `),
    make("span", style, legible(lexeme).replaceAll("\n", "↵")),
  );
}

export function tokensPane() {
  const pane = new ListingPane("tokens", drawToken);
  pane.focusOf = (row) => (pane.spans[row]?.[0] ? phraseAround(pane.spans[row][0], pane) : null);
  pane.rowsOf = () => [];
  return pane;
}

/** @type {(node: import("./data.js").TreeNode) => HTMLElement} */
function drawNode([, kind, text, depth]) {
  const indent = make("span", "indent");
  indent.style.setProperty("--depth", `${Math.min(depth, DEEPEST_INDENT)}`);
  const deeper = make("span", "comment", depth > DEEPEST_INDENT ? `[${depth}] ` : "");
  const caption = ` ${legible(text).replaceAll("\n", "↵")}`;
  const node = make("span", "essential", make("span", "label", kind), caption);
  return make("div", "", indent, deeper, node);
}

export const treePane = () => new ListingPane("tree", drawNode);

export class SymbolsPane extends List {
  constructor() {
    super("symbols");
    this.headings = make("div", "headings");
    this.view.prepend(this.headings);
  }

  /** @param {Listing<import("./data.js").SymbolRow>} symbols */
  update({ rows, total }) {
    noteCut("symbols", rows.length, total);
    const widths = SYMBOL_COLUMNS.map(([heading], at) =>
      rows.reduce((most, [, cells]) => Math.max(most, cells[at].length), heading.length),
    );
    /** @type {(text: string, column: number) => string} */
    const padded = (text, column) => `${legible(text).padEnd(widths[column])}  `;
    this.headings.replaceChildren(...SYMBOL_COLUMNS.map(([heading], at) => padded(heading, at)));
    /** @type {(text: string, column: number) => HTMLElement} */
    const cell = (text, column) => make("span", SYMBOL_COLUMNS[column][1], padded(text, column));
    const spans = rows.map(([mentions]) => mentions);
    this.setRows(spans, (row) => make("div", "", ...rows[row][1].map(cell)));
  }

  rowsOf() {
    return [];
  }
}

/**
 * Colours one line of the code that the compiler has generated.
 * @param {string} text
 * @param {(word: string, before: string) => boolean} isKeyword
 * @returns {HTMLElement}
 */
function codeLine(text, isKeyword) {
  // The panes are narrow, so the indent is halved.
  const line = legible(text).replace(/^ {4}/, "  ");
  const element = make("div", "wrapped");
  let at = 0;
  for (const { 0: word, index, groups } of line.matchAll(CODE_WORDS)) {
    const [kind] = Object.entries(groups ?? {}).find(([, text]) => text) ?? [""];
    const style = kind === "identifier" && isKeyword(word, line.slice(0, index)) ? "keyword" : kind;
    element.append(line.slice(at, index), make("span", style, word));
    at = index + word.length;
  }
  element.append(line.slice(at));
  return element;
}

/** @type {(row: CodeRow) => HTMLElement} */
export const drawTac = ([, text]) => codeLine(text, (word) => TAC_KEYWORDS.test(word));

export const tacPane = () => new ListingPane("tac", drawTac);

export function assemblyPane() {
  const pane = new ListingPane("assembly", (/** @type {CodeRow} */ [, text]) =>
    codeLine(text, (_, before) => before.trim() === ""),
  );
  pane.rowsOf = ([, , line]) => (line <= pane.spans.length ? [line - 1] : []);
  return pane;
}

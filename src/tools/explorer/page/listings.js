// The panes that list a phase: tokens, tree, symbols, three-address code and assembly.

import { data, lineOf, lineStarts, spansOf } from "./data.js";
import { codeWords, isMnemonic, legible, make } from "./dom.js";
import { smallestAround } from "./links.js";
import { List, noteCut } from "./pane.js";

/** @typedef {import("./data.js").Span} Span */
/** @typedef {import("./data.js").CodeRow} CodeRow */
/**
 * @template Row
 * @typedef {import("./data.js").Listing<Row>} Listing
 */

/** Deeper nodes show their depth as a number. */
const DEEPEST_INDENT = 40;
const LONGEST_LEXEME = 60;

const treeSpans = data.tree?.rows.map(([span]) => spansOf(span)) ?? [];

/**
 * What pointing at a token means: the smallest phrase that it is part of, such as the whole sum
 * for its `+`.
 * @param {Span} word
 * @param {object} origin
 * @returns {import("./links.js").Focus}
 */
export function phraseAround(word, origin) {
  // The root holds everything, even what lies past the end of a tree that was cut.
  const row = smallestAround(word, treeSpans).at(-1);
  return { spans: row ? treeSpans[row] : [word], word, origin };
}

/**
 * @template {[Span | null, ...unknown[]]} Row
 * @param {string} id
 * @param {Listing<Row>} listing
 * @param {(row: Row) => HTMLElement} draw
 * @returns {List}
 */
function list(id, { rows, total }, draw) {
  noteCut(id, rows.length, total);
  const spans = rows.map(([span]) => spansOf(span));
  return new List(id, spans, (row) => draw(rows[row]));
}

/** @type {(tokens: Listing<import("./data.js").Token>) => List} */
export function tokensPane(tokens) {
  const pane = list("tokens", tokens, ([[start, end], kind, style]) => {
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
  });
  pane.focusOf = (row) => (tokens.rows[row] ? phraseAround(tokens.rows[row][0], pane) : null);
  return pane;
}

/** @type {(tree: Listing<import("./data.js").TreeNode>) => List} */
export function treePane(tree) {
  return list("tree", tree, ([, kind, text, depth]) => {
    const indent = make("span", "indent");
    indent.style.setProperty("--depth", `${Math.min(depth, DEEPEST_INDENT)}`);
    const deeper = make("span", "comment", depth > DEEPEST_INDENT ? `[${depth}] ` : "");
    const caption = ` ${legible(text).replaceAll("\n", "↵")}`;
    return make(
      "div",
      "",
      indent,
      deeper,
      make("span", "essential", make("span", "label", kind), caption),
    );
  });
}

/** @type {(symbols: Listing<import("./data.js").SymbolRow>) => List} */
export function symbolsPane({ rows, total }) {
  noteCut("symbols", rows.length, total);
  const styles = ["", "comment", "label", "number", "keyword"];
  const widths = styles.map((_, at) =>
    rows.reduce((most, [, cells]) => Math.max(most, cells[at].length), 0),
  );
  const spans = rows.map(([all]) => all);
  const pane = new List("symbols", spans, (row) => {
    const cells = rows[row][1].map((text, at) =>
      make("span", styles[at], `${legible(text).padEnd(widths[at])} `),
    );
    return make("div", "", ...cells);
  });
  pane.rowsOf = () => [];
  return pane;
}

/**
 * @param {string} text
 * @param {(word: string, before: string) => boolean} isKeyword
 * @returns {HTMLElement}
 */
function codeLine(text, isKeyword) {
  // The panes are narrow, so the indent is halved.
  const line = legible(text).replace(/^ {4}/, "  ");
  const element = make("div", "");
  let at = 0;
  for (const [[start, end], , style] of codeWords(line, isKeyword)) {
    element.append(line.slice(at, start), make("span", style, line.slice(start, end)));
    at = end;
  }
  element.append(line.slice(at));
  return element;
}

const TAC_KEYWORDS = /^(entry|global|function|local|goto|if_false|param|call|return)$/;

/** @type {(code: Listing<CodeRow>) => List} */
export function tacPane(code) {
  return list("tac", code, ([, text]) => codeLine(text, (word) => TAC_KEYWORDS.test(word)));
}

/** @type {(code: Listing<CodeRow>) => List} */
export function assemblyPane(code) {
  const pane = list("assembly", code, ([, text]) => codeLine(text, isMnemonic));
  pane.rowsOf = ([, , , line]) => (line <= code.rows.length ? [line - 1] : []);
  return pane;
}

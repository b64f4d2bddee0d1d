// The link between the panes: one focus, which is some spans of the source, and which each pane
// marks in its own way. Pointing sets it for the moment, and selecting until further notice.

import { contains, isSame, lineOf, partitionPoint, treeSpans } from "./data.js";

/** @typedef {import("./data.js").Span} Span */

/**
 * @typedef {object} Focus
 * @property {Span[]} spans In order, and apart.
 * @property {Span} [word] The token that was pointed at, if the spans are of the phrase around it.
 * @property {object} origin The pane that it came from, which is not scrolled to it.
 */

/** @typedef {"exact" | "marked" | "around"} Mark */

/** The most spans of a focus for which the rows around them are looked for. */
const MOST_SURROUNDED = 50;

export const links = {
  /** @type {Focus | null} */
  selected: null,
  /** @type {((focus: Focus | null) => void)[]} */
  listeners: [],

  /** @param {Focus | null} focus */
  point(focus) {
    if (!this.selected) for (const listener of this.listeners) listener(focus);
  },

  /** @param {Focus | null} focus */
  select(focus) {
    this.selected = null;
    this.point(focus);
    this.selected = focus;
    document.body.classList.toggle("selecting", focus !== null);
  },

  /**
   * Selects, or lets go of what is selected already.
   * @param {Focus | null} focus
   */
  toggle(focus) {
    const isAgain = focus && this.selected && isSameFocus(focus, this.selected);
    this.select(isAgain ? null : focus);
  },
};

/** @type {(one: Focus, other: Focus) => boolean} */
const isSameFocus = (one, other) =>
  one.origin === other.origin && `${one.word} ${one.spans}` === `${other.word} ${other.spans}`;

/**
 * What pointing at a token means: the smallest phrase that it is part of, such as the whole sum
 * for its `+`.
 * @param {Span} word
 * @param {object} origin
 * @returns {Focus}
 */
export function phraseAround(word, origin) {
  // Row 0 is the root, which holds everything, even what lies past the end of a tree that was cut.
  const row = smallestAround(word, treeSpans).at(-1);
  return { spans: row ? treeSpans[row] : [word], word, origin };
}

/**
 * How a span lies in the focus, if it does.
 * @param {Focus} focus
 * @param {Span} span
 * @returns {Mark | undefined}
 */
export function markOf(focus, span) {
  const outer = focus.spans[partitionPoint(focus.spans, ([start]) => start <= span[0]) - 1];
  if (!outer || !contains(outer, span)) return undefined;
  return isSame(focus.word ?? outer, span) || isSame(outer, span) ? "exact" : "marked";
}

/**
 * The rows that come from the focus. Where a piece has none of its own, as an operand has none in
 * three-address code, those of the smallest phrase around it on its line stand in.
 * @param {Focus} focus
 * @param {Span[][]} rows The spans of each row.
 * @returns {Map<number, Mark>}
 */
export function marksOf(focus, rows) {
  /** @type {Map<number, Mark>} */
  const marks = new Map();
  rows.forEach((spans, row) => {
    for (const span of spans) {
      const mark = markOf(focus, span);
      if (mark && marks.get(row) !== "exact") marks.set(row, mark);
    }
  });
  const own = [...marks.keys()].flatMap((row) => rows[row]);
  for (const piece of focus.spans.slice(0, MOST_SURROUNDED)) {
    if (own.some((span) => contains(piece, span))) continue;
    for (const row of rowsAround(piece, rows)) marks.set(row, marks.get(row) ?? "around");
  }
  return marks;
}

/**
 * The rows of the smallest phrase that holds `piece`, if that starts on the same line.
 * @param {Span} piece
 * @param {Span[][]} rows
 * @returns {number[]}
 */
export function rowsAround(piece, rows) {
  return smallestAround(piece, rows).filter((row) => lineOf(rows[row][0][0]) === lineOf(piece[0]));
}

/**
 * The rows whose first span is the smallest that holds `piece`.
 * @param {Span} piece
 * @param {Span[][]} rows
 * @returns {number[]}
 */
function smallestAround(piece, rows) {
  /** @type {number[]} */
  let found = [];
  let least = Infinity;
  for (let row = 0; row < rows.length; row++) {
    const span = rows[row][0];
    if (!span || !contains(span, piece) || span[1] - span[0] > least) continue;
    if (span[1] - span[0] < least) found = [];
    least = span[1] - span[0];
    found.push(row);
  }
  return found;
}

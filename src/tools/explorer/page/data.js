// The program that the panes show, and the shape of what `cmc` says about it. Rows are arrays,
// which take less room than objects.

/** @typedef {[start: number, end: number]} Span A piece of the source, in UTF-16 units. */

/**
 * @template Row
 * @typedef {{rows: Row[], total: number}} Listing The first rows of `total`.
 */

/** @typedef {[span: Span, kind: string, style: string]} Token */
/** @typedef {[span: Span | null, kind: string, text: string, depth: number]} TreeNode */
/** @typedef {[declarationAndUses: Span[], cells: string[]]} SymbolRow */
/** @typedef {[span: Span | null, text: string]} CodeRow */
/** @typedef {[x: number, y: number]} Point */

/**
 * @typedef {object} Problem An error, a warning or a fault.
 * @property {"error" | "warning"} severity
 * @property {string} message
 * @property {string} text The whole message, as the command line prints it.
 * @property {string | null} explanation What `cmc explain` says of its code.
 * @property {Span} span
 * @property {{title: string, edits: [span: Span, text: string][]} | null} fix
 */

/**
 * @typedef {object} Picture
 * @property {Point} size
 * @property {number} lineHeight
 * @property {{name: string, bounds: [number, number, number, number], rows: CodeRow[]}[]} blocks
 * @property {[caption: string, corners: Point[]][]} edges
 */

/** @typedef {{name: string, span: Span | null, picture: Picture | null}} Graph */

/** @typedef {"note" | "reason" | "kept" | "removed" | "added"} PassRowKind */
/** @typedef {{name: string, lines: Listing<[Span | null, string, PassRowKind]>}} Pass */

/**
 * @typedef {object} Phases A phase that the program did not get through is missing.
 * @property {boolean} isAssembly
 * @property {boolean} isRunnable
 * @property {boolean} takesArguments
 * @property {Problem[]} problems The first of `problemCount`.
 * @property {number} problemCount
 * @property {Listing<Token> | null} [tokens]
 * @property {Listing<TreeNode> | null} [tree]
 * @property {Listing<SymbolRow> | null} [symbols]
 * @property {Listing<CodeRow> | null} [tac]
 * @property {Listing<Graph> | null} [graphs]
 * @property {Pass[] | null} [passes]
 * @property {Listing<CodeRow> | null} [assembly]
 */

/** @typedef {Phases & {source: string}} Data */

/**
 * @typedef {object} Variable
 * @property {string} name
 * @property {string} kind
 * @property {number} size In cells.
 * @property {"plain" | "bool" | "char" | "array"} form
 * @property {number} columns Of a matrix, and otherwise 0.
 * @property {Span | null} span
 */

/**
 * @typedef {object} Shape What a function's frames have in common.
 * @property {string} name
 * @property {Variable[]} variables
 * @property {string} rest What to call the cells after the variables.
 */

/** @typedef {[base: number, fp: number | null, call: [Span, line: number] | null]} Extent */
/** @typedef {string | [area: number, index: number]} Value A text, or an address. */
/** @typedef {[span: Span | null, mnemonic: string, assemblyLine: number]} Instruction */

/** The area of memory that is the stack. Any other is the number of a heap block. */
export const STACK = -1;

/** @type {Data} */
export let data = {
  source: "",
  isAssembly: false,
  isRunnable: false,
  takesArguments: false,
  problems: [],
  problemCount: 0,
};

/** Where each line of the source starts. */
export let lineStarts = [0];

/** The spans of each row of the syntax tree. @type {Span[][]} */
export let treeSpans = [];

/** @param {Data} next */
export function setData(next) {
  data = next;
  lineStarts = [0];
  for (const match of data.source.matchAll(/\n/g)) lineStarts.push(match.index + 1);
  treeSpans = data.tree?.rows.map(([span]) => spansOf(span)) ?? [];
}

/**
 * How many items at the front of a sorted list pass the test.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} test
 * @returns {number}
 */
export function partitionPoint(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The line, from 1, of a place in the source. @type {(offset: number) => number} */
export const lineOf = (offset) => partitionPoint(lineStarts, (start) => start <= offset);

/** A line without its end. @type {(line: number) => Span} */
export const lineSpan = (line) => [
  lineStarts[line - 1],
  (lineStarts[line] ?? data.source.length + 1) - 1,
];

/** A line without the white space around it. @type {(line: number) => Span | null} */
export function inkSpan(line) {
  const [start, end] = lineSpan(line);
  const text = data.source.slice(start, end);
  const indent = text.length - text.trimStart().length;
  return indent < text.length ? [start + indent, start + text.trimEnd().length] : null;
}

/** How far the tokens are known: to the end, unless there were too many or none was found. */
function tokensEnd() {
  if (!data.tokens) return 0;
  const { rows, total } = data.tokens;
  return rows.length === total ? Infinity : rows[rows.length - 1][0][1];
}

/**
 * Cuts a piece of the source into its tokens and the gaps between them, each with its style.
 * @param {Span} whole
 * @returns {[span: Span, style: string][]}
 */
export function styledPieces([start, end]) {
  const tokens = data.tokens?.rows ?? [];
  const first = partitionPoint(tokens, ([span]) => span[1] <= start);
  const last = partitionPoint(tokens, ([span]) => span[0] < end);
  /** @type {[Span, string][]} */
  const pieces = [];
  let at = start;
  /** A gap is white space and comments, but assembly has its comments as tokens. @param {number} to */
  const addGap = (to) => {
    if (at >= to) return;
    const isComment = !data.isAssembly && to <= tokensEnd() && data.source.slice(at, to).trim();
    pieces.push([[at, to], isComment ? "comment" : ""]);
  };
  for (const [span, , style] of tokens.slice(first, last)) {
    addGap(span[0]);
    at = Math.min(end, span[1]);
    pieces.push([[Math.max(start, span[0]), at], style]);
  }
  addGap(end);
  return pieces;
}

/** @type {(outer: Span, inner: Span) => boolean} */
export const contains = (outer, inner) => outer[0] <= inner[0] && inner[1] <= outer[1];

/** @type {(one: Span, other: Span) => boolean} */
export const isSame = (one, other) => one[0] === other[0] && one[1] === other[1];

/** @type {(span: Span | null | undefined) => Span[]} */
export const spansOf = (span) => (span ? [span] : []);

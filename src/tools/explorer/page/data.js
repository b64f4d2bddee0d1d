// What `cmc explore` puts in the page. Rows are arrays, which take less room than objects.

/** @typedef {[start: number, end: number]} Span A piece of the source, in UTF-16 units. */

/**
 * @template Row
 * @typedef {{rows: Row[], total: number}} Listing The first rows of `total`.
 */

/** @typedef {[span: Span, kind: string, style: string]} Token */
/** @typedef {[span: Span | null, kind: string, text: string, depth: number]} TreeNode */
/** @typedef {[declarationAndUses: Span[], cells: string[]]} SymbolRow */
/** @typedef {[span: Span | null, text: string]} CodeRow */
/** @typedef {{severity: string, message: string, text: string, span: Span}} Problem */
/** @typedef {[x: number, y: number]} Point */

/**
 * @typedef {object} Picture
 * @property {Point} size
 * @property {number} lineHeight
 * @property {{name: string, box: [number, number, number, number], rows: CodeRow[]}[]} blocks
 * @property {[caption: string, corners: Point[]][]} edges
 */

/** @typedef {{name: string, span: Span | null, picture: Picture | null}} Graph */

/**
 * @typedef {object} Variable
 * @property {string} name
 * @property {string} kind
 * @property {number} size In cells.
 * @property {"plain" | "bool" | "char" | "array"} form
 * @property {number} columns Of a matrix, and otherwise 0.
 * @property {Span | null} span
 */

/** @typedef {[text: string, area?: number, offset?: number]} Value An address has all three. */
/** @typedef {[area: number, start: number, count: number, value: number]} Write */
/** @typedef {[number: number, length: number]} NewBlock A negative length removes it. */
/** @typedef {[pc: number, sp: number, frame: number, printed: number, NewBlock[], Write[]]} Step */
/** @typedef {[caller: number | null, shape: number, base: number, fp: number, site: number | null]} Frame */
/** @typedef {[span: Span | null, text: string, help: string, line: number]} Instruction */

/**
 * @typedef {object} Run
 * @property {Step[]} steps The state at the start, and after each instruction.
 * @property {Frame[]} frames
 * @property {{name: string, variables: Variable[]}[]} shapes
 * @property {Value[]} values
 * @property {Record<number, Instruction | undefined>} instructions Those reached, by `pc`.
 * @property {string} output
 * @property {boolean} keepsBlocks Whether a block can be used when nothing points to it.
 * @property {boolean} isCut
 * @property {Problem | null} fault
 */

/**
 * @typedef {object} Data A phase that did not work is missing.
 * @property {string} name
 * @property {string} source
 * @property {boolean} isAssembly
 * @property {Problem[]} problems The first of `problemCount`.
 * @property {number} problemCount
 * @property {Listing<Token>} [tokens]
 * @property {Listing<TreeNode> | null} [tree]
 * @property {Listing<SymbolRow>} [symbols]
 * @property {Listing<CodeRow>} [tac]
 * @property {Listing<Graph>} [graphs]
 * @property {Listing<CodeRow>} [assembly]
 * @property {Run | null} run
 */

/** @type {Data} */
export const data = JSON.parse(document.getElementById("data")?.textContent ?? "");

/** The area that is the stack. Any other is the number of a heap block. */
export const STACK = -1;

/** Where each line of the source starts. */
export const lineStarts = [0];
for (const match of data.source.matchAll(/\n/g)) lineStarts.push(match.index + 1);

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

/** @type {(outer: Span, inner: Span) => boolean} */
export const contains = (outer, inner) => outer[0] <= inner[0] && inner[1] <= outer[1];

/** @type {(one: Span, other: Span) => boolean} */
export const isSame = (one, other) => one[0] === other[0] && one[1] === other[1];

/** @type {(span: Span | null | undefined) => Span[]} */
export const spansOf = (span) => (span ? [span] : []);

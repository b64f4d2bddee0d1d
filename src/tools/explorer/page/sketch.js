// Describes the drawing of the stack, frame by frame, and of the heap. Of anything long it takes
// the two ends and what was written last, and says how much lies between.
//
// The result is plain data and no element is made here, so the playground can do this in the
// worker that holds the machine, and read only the cells that are drawn.

import { STACK } from "./data.js";
import { grouped } from "./dom.js";

/** @typedef {import("./data.js").Span} Span */
/** @typedef {import("./data.js").Variable} Variable */

/**
 * @typedef {object} Memory The machine at one step.
 * @property {number} frameCount
 * @property {(depth: number) => [import("./data.js").Shape, import("./data.js").Extent]} frame
 * @property {(area: number) => number} length
 * @property {(area: number, index: number) => [import("./data.js").Value, isNew: boolean]} read
 * @property {(area: number, start: number, end: number) => number[]} written The latest is last.
 * @property {() => number[]} blocks Those that the program can still use.
 * @property {() => number | null} writtenBlock
 */

/**
 * @typedef {object} Part An element to be made.
 * @property {string} tag
 * @property {string} style
 * @property {(Part | string)[]} children
 * @property {Span | null} [span] The declaration or the call that it is linked to.
 * @property {string} [noun] For a button, the things of which it shows more.
 */

/** How many of each thing are drawn from the start and from the end, when there are too many. */
const ENDS = { frames: [3, 6], variables: [40, 10], rows: [8, 2], cells: [20, 4], blocks: [10, 6] };
/** How many times as many are drawn from the start when the reader asks for more. */
const UNFOLDED = 50;
const LATEST_WRITES = 6;

/** @type {(tag: string, style: string, ...children: (Part | string)[]) => Part} */
const part = (tag, style, ...children) => ({ tag, style, children });

/** @type {(register: string, offset: number) => string} */
const address = (register, offset) => `${register}${offset < 0 ? "" : "+"}${offset}`;

export class Sketch {
  /**
   * @param {Memory} memory
   * @param {string} unfolded The noun of the things of which more are wanted.
   */
  constructor(memory, unfolded) {
    this.memory = memory;
    this.unfolded = unfolded;
    this.sp = memory.length(STACK);
  }

  /**
   * Draws the things numbered from `start` to `end`, with a button in place of each run left out.
   * @param {Span} range
   * @param {keyof ENDS} noun
   * @param {(number: number) => Part | Part[]} draw
   * @param {() => number[]} wanted Those to draw wherever they lie.
   * @returns {Part[]}
   */
  folded([start, end], noun, draw, wanted = () => []) {
    const [front, back] = [ENDS[noun][0] * (noun === this.unfolded ? UNFOLDED : 1), ENDS[noun][1]];
    /** @type {(first: number, length: number) => number[]} */
    const numbers = (first, length) => Array.from({ length }, (_, at) => first + at);
    if (end - start <= front + 3 * back) return numbers(start, end - start).flatMap(draw);
    const all = new Set([...numbers(start, front), ...wanted(), ...numbers(end - back, back)]);
    const shown = [...all].sort((one, other) => one - other);
    return shown.flatMap((number, at) => {
      const hidden = at === 0 ? 0 : number - shown[at - 1] - 1;
      if (hidden < 2) return numbers(number - hidden, hidden + 1).flatMap(draw);
      const fold = { ...part("button", "fold", `${grouped(hidden)} more ${noun}`), noun };
      return [fold, draw(number)].flat();
    });
  }

  /** @type {(area: number, range: Span) => number[]} */
  latestWrites(area, [start, end]) {
    return this.memory.written(area, start, end).slice(-LATEST_WRITES);
  }

  /** The variables of a frame, each with its first cell. @type {(depth: number) => [number, Variable][]} */
  variables(depth) {
    const [{ variables }, [base]] = this.memory.frame(depth);
    let next = base;
    return variables.map((variable) => {
      next += variable.size;
      return [next - variable.size, variable];
    });
  }

  /** The first cell of a frame. @type {(depth: number) => number} */
  base(depth) {
    return this.memory.frame(depth)[1][0];
  }

  /** The name of the variable that an address points into. @type {(index: number) => string} */
  nameOf(index) {
    let [low, high] = [0, this.memory.frameCount - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.base(middle) <= index) low = middle;
      else high = middle - 1;
    }
    const found = this.variables(low).find(([at, { size }]) => at <= index && index < at + size);
    if (!found) return address("gp", index);
    const [start, { name, form, columns }] = found;
    const offset = index - start;
    if (form !== "array") return name;
    if (columns === 0) return `${name}[${offset}]`;
    return `${name}[${Math.floor(offset / columns)}][${offset % columns}]`;
  }

  /** @type {(value: import("./data.js").Value, form?: string) => [text: string, style: string]} */
  spell(value, form) {
    if (typeof value !== "string") {
      const [area, index] = value;
      if (area === STACK) return [`→ ${this.nameOf(index)}`, "label"];
      return [`→ block ${area}${index ? ` [${index}]` : ""}`, "label"];
    }
    if (value === "undefined") return ["unset", "comment"];
    if (form === "bool") return [value === "0" ? "false" : "true", ""];
    if (form === "char" && Number(value) >= 32 && Number(value) <= 0x10ffff) {
      return [`'${String.fromCodePoint(Number(value))}'`, "text"];
    }
    return [value, value.startsWith('"') ? "text" : ""];
  }

  /** @type {(area: number, index: number, form?: string) => Part} */
  value(area, index, form) {
    const [value, isNew] = this.memory.read(area, index);
    const [text, style] = this.spell(value, form);
    return part("span", `value ${style}${isNew ? " written" : ""}`, text);
  }

  /** The cells of an array, side by side. @type {(area: number, range: Span) => Part} */
  array(area, range) {
    /** @type {(index: number) => Part} */
    const draw = (index) =>
      part("div", "element", part("small", "", `${index - range[0]}`), this.value(area, index));
    const cells = this.folded(range, "cells", draw, () => this.latestWrites(area, range));
    return part("div", "grid", ...cells);
  }

  /** The rows of a matrix, one under another. @type {(range: Span, columns: number) => Part} */
  matrix([start, end], columns) {
    /** @type {(row: number) => Part} */
    const draw = (row) => {
      const first = start + row * columns;
      const cells = this.array(STACK, [first, Math.min(first + columns, end)]);
      return part("div", "matrix-row", part("span", "place", `[${row}]`), cells);
    };
    const latest = () =>
      this.latestWrites(STACK, [start, end]).map((index) => Math.floor((index - start) / columns));
    const rows = Math.ceil((end - start) / columns);
    return part("div", "matrix", ...this.folded([0, rows], "rows", draw, latest));
  }

  /** @type {(place: string, start: number, variable: Variable) => Part} */
  variable(place, start, { name, kind, size, form, columns, span }) {
    /** @type {Span} */
    const cells = [start, Math.min(start + size, this.sp)];
    const slot = part("div", `slot ${kind}`, part("span", "place", place));
    slot.children.push(part("span", "name", name));
    if (form !== "array") slot.children.push(this.value(STACK, start, form));
    else slot.children.push(columns ? this.matrix(cells, columns) : this.array(STACK, cells));
    return { ...slot, span };
  }

  /** Cells that belong to no variable. @type {(depth: number, range: Span, register: string, zero: number) => Part[]} */
  namelessCells(depth, range, register, zero) {
    const [{ rest: name }] = this.memory.frame(depth);
    /** @type {Variable} */
    const plain = { name, kind: "operand", size: 1, form: "plain", columns: 0, span: null };
    /** @type {(index: number) => Part} */
    const draw = (index) => this.variable(address(register, index - zero), index, plain);
    return this.folded(range, "cells", draw, () => this.latestWrites(STACK, range));
  }

  /**
   * The named cells of a frame, and the first cell after them.
   * @type {(depth: number, end: number, register: string, zero: number) => [Part[], number]}
   */
  namedCells(depth, end, register, zero) {
    const variables = this.variables(depth).filter(([start]) => start < end);
    const slots = this.folded([0, variables.length], "variables", (at) =>
      this.variable(address(register, variables[at][0] - zero), ...variables[at]),
    );
    const [lastStart, last] = variables.at(-1) ?? [this.base(depth)];
    return [slots, Math.min(end, lastStart + (last?.size ?? 0))];
  }

  /** What lies outside all calls: the globals, and above `start` the cells that are not. @type {(end: number) => Part[]} */
  outermost(end) {
    const [, [, fp]] = this.memory.frame(0);
    const globalsEnd = Math.min(fp ?? end, end);
    const [globals, named] = this.namedCells(0, globalsEnd, "gp", 0);
    globals.push(...this.namelessCells(0, [named, globalsEnd], "gp", 0));
    const rest = this.namelessCells(0, [globalsEnd, end], "fp", fp ?? 0);
    const boxes = [];
    if (globals.length > 0) boxes.push(part("div", "frame", part("h3", "", "globals"), ...globals));
    if (rest.length > 0) boxes.push(part("div", "frame", part("h3", "", "top level"), ...rest));
    return boxes;
  }

  /** @type {(depth: number) => Part[]} */
  frame(depth) {
    const [{ name }, [base, fp, call]] = this.memory.frame(depth);
    const isInnermost = depth === this.memory.frameCount - 1;
    const end = Math.max(base, Math.min(this.sp, isInnermost ? Infinity : this.base(depth + 1)));
    if (depth === 0) return this.outermost(end);

    const title = { ...part("h3", "", name || "call"), span: call?.[0] };
    if (call) title.children.push(part("small", "", `from line ${call[1]}`));
    const [slots, named] = this.namedCells(depth, end, "fp", fp ?? 0);
    slots.push(...this.namelessCells(depth, [named, end], "fp", fp ?? 0));
    return [part("div", isInnermost ? "frame innermost" : "frame", title, ...slots)];
  }

  stack() {
    return this.folded([0, this.memory.frameCount], "frames", (depth) => this.frame(depth));
  }

  heap() {
    const blocks = this.memory.blocks();
    const written = () => [blocks.indexOf(this.memory.writtenBlock() ?? STACK)];
    /** @type {(at: number) => Part} */
    const draw = (at) => {
      const length = this.memory.length(blocks[at]);
      const size = part("small", "", `${grouped(length)} cell${length === 1 ? "" : "s"}`);
      const title = part("h3", "", `block ${blocks[at]}`, size);
      return part("div", "frame", title, this.array(blocks[at], [0, length]));
    };
    return this.folded([0, blocks.length], "blocks", draw, () => written().filter((at) => at >= 0));
  }
}

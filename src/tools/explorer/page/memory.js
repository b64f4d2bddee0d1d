// Draws the stack, frame by frame, and the heap. Of anything long, it draws the two ends and what
// was written last, and says how much lies between.

import { data, lineOf, partitionPoint, STACK } from "./data.js";
import { grouped, legible, make } from "./dom.js";
import { Pane } from "./pane.js";

/** @typedef {import("./data.js").Span} Span */
/** @typedef {import("./data.js").Frame} Frame */
/** @typedef {import("./data.js").Variable} Variable */
/** @typedef {import("./replay.js").Area} Area */
/** @typedef {import("./replay.js").Replay} Replay */

/** How many frames, variables, cells or blocks are drawn from the start and the end of too many. */
const ENDS = { frames: [3, 6], variables: [40, 10], cells: [20, 4], blocks: [10, 6] };
/** How many times as many are drawn from the start when the reader asks for more. */
const UNFOLDED = 50;
const LATEST_WRITES = 6;

/** All the places where a name stands, by the place of its declaration. */
const mentions = new Map(data.symbols?.rows.map(([spans]) => [`${spans[0]}`, spans]));

/** @type {(base: string, offset: number) => string} */
const address = (base, offset) => `${base}${offset < 0 ? "" : "+"}${offset}`;

/** @type {(offset: number, columns: number) => string} */
const subscript = (offset, columns) =>
  columns ? `[${Math.floor(offset / columns)}][${offset % columns}]` : `[${offset}]`;

/** The memory at one step, as elements. */
class Drawing {
  /**
   * @param {Replay} replay
   * @param {string} unfolded The noun of the things of which more are wanted.
   */
  constructor(replay, unfolded) {
    this.replay = replay;
    this.unfolded = unfolded;
    this.frames = replay.frames();
    /** The spans of the elements that are linked to the source. @type {Span[][]} */
    this.spans = [];
  }

  /**
   * Draws the things numbered from `start` to `end`, with a button in place of each run left out.
   * @param {Span} range
   * @param {keyof ENDS} noun
   * @param {(number: number) => HTMLElement} draw
   * @param {() => number[]} wanted Those to draw wherever they lie.
   * @returns {HTMLElement[]}
   */
  folded([start, end], noun, draw, wanted = () => []) {
    const [front, back] = [ENDS[noun][0] * (noun === this.unfolded ? UNFOLDED : 1), ENDS[noun][1]];
    /** @type {(first: number, length: number) => number[]} */
    const numbers = (first, length) => Array.from({ length }, (_, at) => first + at);
    if (end - start <= front + 3 * back) return numbers(start, end - start).map(draw);
    const all = new Set([...numbers(start, front), ...wanted(), ...numbers(end - back, back)]);
    const shown = [...all].sort((one, other) => one - other);
    return shown.flatMap((number, at) => {
      const hidden = at === 0 ? 0 : number - shown[at - 1] - 1;
      if (hidden < 2) return numbers(number - hidden, hidden + 1).map(draw);
      const fold = make("button", "fold", `${grouped(hidden)} more ${noun}`);
      fold.dataset.noun = noun;
      return [fold, draw(number)];
    });
  }

  /** @type {(element: HTMLElement, span: Span | null | undefined) => HTMLElement} */
  linked(element, span) {
    if (span) element.dataset.row = `${this.spans.push(mentions.get(`${span}`) ?? [span]) - 1}`;
    return element;
  }

  /** The variables of a frame, each with its first cell. @type {(frame: Frame) => [number, Variable][]} */
  variables([, shape, base]) {
    let next = base;
    return this.replay.run.shapes[shape].variables.map((variable) => {
      next += variable.size;
      return [next - variable.size, variable];
    });
  }

  /** The name of the variable that an address points into. @type {(index: number) => string} */
  nameOf(index) {
    const frame = this.frames[partitionPoint(this.frames, ([, , base]) => base <= index) - 1];
    const found = frame && this.variables(frame).find(([start, it]) => index < start + it.size);
    if (!found) return address("gp", index);
    const [start, { name, form, columns }] = found;
    return form === "array" ? name + subscript(index - start, columns) : name;
  }

  /** @type {(area: Area, index: number, form?: string) => HTMLElement} */
  value(area, index, form) {
    const cell = area.read(index);
    const [text, target, offset = 0] = cell?.value ?? ["undefined"];
    let [shown, style] = [text, text.startsWith('"') ? "text" : ""];
    if (target === STACK) [shown, style] = [`→ ${this.nameOf(offset)}`, "label"];
    else if (target !== undefined) {
      [shown, style] = [`→ block ${target}${offset ? ` [${offset}]` : ""}`, "label"];
    } else if (text === "undefined") [shown, style] = ["unset", "comment"];
    else if (form === "bool") shown = text === "0" ? "false" : "true";
    else if (form === "char" && Number(text) >= 32 && Number(text) <= 0x10ffff) {
      [shown, style] = [`'${String.fromCodePoint(Number(text))}'`, "text"];
    }
    const element = make("span", `value ${style}`, legible(shown));
    element.classList.toggle("written", cell?.step === this.replay.step);
    return element;
  }

  /** The cells of an array, side by side. @type {(area: Area, range: Span, columns: number) => HTMLElement} */
  grid(area, [start, end], columns) {
    /** @type {(index: number) => HTMLElement} */
    const draw = (index) => {
      const caption = subscript(index - start, columns)
        .slice(1, -1)
        .replace("][", ",");
      return make("div", "element", make("small", "", caption), this.value(area, index));
    };
    const latest = () => area.written(start, end).slice(-LATEST_WRITES);
    return make("div", "grid", ...this.folded([start, end], "cells", draw, latest));
  }

  /** @type {(place: string, start: number, variable: Variable) => HTMLElement} */
  variable(place, start, { name, kind, size, form, columns, span }) {
    const { stack } = this.replay;
    const slot = make("div", `slot ${kind}`, make("span", "place", place));
    slot.append(make("span", "name", legible(name)));
    slot.title = kind;
    if (form !== "array") slot.append(this.value(stack, start, form));
    else slot.append(this.grid(stack, [start, Math.min(start + size, stack.length)], columns));
    return this.linked(slot, span);
  }

  /** @type {(depth: number) => HTMLElement} */
  frame(depth) {
    const { stack, run } = this.replay;
    const [, shape, base, fp, site] = this.frames[depth];
    const end = Math.max(base, Math.min(stack.length, this.frames[depth + 1]?.[2] ?? Infinity));
    /** @type {(index: number) => string} */
    const place = (index) =>
      depth === 0 && (index < fp || fp === 0) ? address("gp", index) : address("fp", index - fp);

    const variables = this.variables(this.frames[depth]).filter(([start]) => start < end);
    const [lastStart, last] = variables.at(-1) ?? [base];
    const operands = Math.min(end, lastStart + (last?.size ?? 0));
    const name = data.isAssembly ? "" : "operand";
    /** @type {Variable} */
    const plain = { name, kind: "operand", size: 1, form: "plain", columns: 0, span: null };

    const call = site === null ? null : run.instructions[site]?.[0];
    const title = make("h3", "", legible(run.shapes[shape].name) || (depth ? "call" : "globals"));
    const isFromCode = call && (depth > 1 || data.isAssembly);
    if (isFromCode) title.append(make("small", "", `from line ${lineOf(call[0])}`));
    const slots = [
      ...this.folded([0, variables.length], "variables", (at) =>
        this.variable(place(variables[at][0]), ...variables[at]),
      ),
      ...this.folded(
        [operands, end],
        "cells",
        (index) => this.variable(place(index), index, plain),
        () => stack.written(operands, end).slice(-LATEST_WRITES),
      ),
    ];
    const element = make("div", "frame", this.linked(title, call), ...slots);
    element.classList.toggle("innermost", depth === this.frames.length - 1);
    element.hidden = depth === 0 && slots.length === 0;
    return element;
  }

  stack() {
    return this.folded([0, this.frames.length], "frames", (depth) => this.frame(depth));
  }

  heap() {
    const blocks = this.replay.liveBlocks();
    const [, , , , , writes] = this.replay.run.steps[this.replay.step];
    const written = () => [blocks.findIndex(([number]) => number === writes.at(-1)?.[0])];
    /** @type {(at: number) => HTMLElement} */
    const draw = (at) => {
      const [number, area] = blocks[at];
      const size = make("small", "", `${grouped(area.length)} cell${area.length === 1 ? "" : "s"}`);
      const title = make("h3", "", `block ${number}`, size);
      return make("div", "frame", title, this.grid(area, [0, area.length], 0));
    };
    return this.folded([0, blocks.length], "blocks", draw, () => written().filter((at) => at >= 0));
  }
}

/** The stack or the heap. A variable in it is linked to each mention of its name. */
export class MemoryPane extends Pane {
  /**
   * @param {"stack" | "heap"} id
   * @param {Replay} replay
   */
  constructor(id, replay) {
    super(id, []);
    this.id = id;
    /** @type {import("./links.js").Focus | null} */
    this.focus = null;
    this.replay = replay;
    this.unfolded = "";
    this.fewer = make("button", "", "fewer");
    this.fewer.addEventListener("click", () => this.unfold(""));
    this.fewer.hidden = true;
    this.view.previousElementSibling?.append(this.fewer);
  }

  /** @param {MouseEvent} event */
  click(event) {
    const noun = event.target instanceof HTMLElement && event.target.dataset.noun;
    if (noun) this.unfold(noun);
    else super.click(event);
  }

  /** @param {string} noun */
  unfold(noun) {
    this.unfolded = noun;
    this.fewer.hidden = noun === "";
    this.draw();
    this.view.focus();
  }

  /** @param {import("./links.js").Focus | null} focus */
  mark(focus) {
    this.focus = focus;
    this.marks = focus ? this.marksFor(focus) : new Map();
    this.paint();
  }

  draw() {
    const drawing = new Drawing(this.replay, this.unfolded);
    const parts = drawing[this.id]();
    const isEmpty = parts.every((part) => part.hidden);
    this.view.replaceChildren(...(isEmpty ? [make("p", "absent", "empty")] : parts));
    this.spans = drawing.spans;
    this.mark(this.focus);
  }

  /** Draws the step that the replay is at, and scrolls to what that step wrote. */
  show() {
    this.draw();
    const news = [...this.view.querySelectorAll(".written")].at(-1);
    const top = this.id === "stack" ? this.view.lastElementChild?.lastElementChild : null;
    const sight = (news ?? top)?.getBoundingClientRect();
    const shift = this.view.scrollTop - this.view.getBoundingClientRect().top;
    if (sight) this.scrollOver(sight.top + shift, sight.bottom + shift);
  }
}

// What all the linked panes do: answer the pointer and the keys, mark their rows, and scroll to
// them.

import { links, marksOf, rowsAround } from "./links.js";
import { addView } from "./workspace.js";

/** @typedef {import("./data.js").Span} Span */
/** @typedef {import("./data.js").Instruction} Instruction */
/** @typedef {import("./links.js").Focus} Focus */

/** The pixels that are kept beside what is scrolled to. */
const SIDE_ROOM = 12;
/** @type {Record<string, number | undefined>} */
const MOVES = { ArrowUp: -1, ArrowDown: 1, PageUp: -15, PageDown: 15 };

/** Rows that stand for pieces of the source. An element's `data-row` says which row it shows. */
export class Pane {
  /** @param {string} id */
  constructor(id) {
    this.id = id;
    this.view = addView(id);
    /** The spans of each row. @type {Span[][]} */
    this.spans = [];
    /** @type {Map<number, string>} */
    this.marks = new Map();
    /** The rows that the next instruction of the run comes from. @type {number[]} */
    this.current = [];
    /** The row that was last selected here. */
    this.cursor = -1;

    this.view.addEventListener("pointermove", (event) => this.pointAt(event));
    this.view.addEventListener("pointerleave", () => this.pointAt(null));
    this.view.addEventListener("click", (event) => this.click(event));
    this.view.addEventListener("keydown", (event) => this.press(event));
    links.listeners.push((focus) => this.mark(focus));
    new ResizeObserver(() => this.resized()).observe(this.view);
  }

  /** A pane that has just been opened, or has shrunk, must still show where the run is. */
  resized() {
    this.reveal(this.marks.size > 0 ? [...this.marks.keys()] : this.current.slice(0, 1));
  }

  /**
   * Takes the rows of a new text, to which the old marks do not apply.
   * @param {Span[][]} spans
   */
  setSpans(spans) {
    this.spans = spans;
    this.marks = new Map();
    this.current = [];
    this.view.classList.remove("outdated");
  }

  /** Keeps the rows of the last text that compiled, pale and no longer linked to the source. */
  outdate() {
    this.setSpans(this.spans.map(() => []));
    this.view.classList.add("outdated");
    this.paint();
  }

  /** @param {PointerEvent | null} event */
  pointAt(event) {
    if (event?.target === this.pointed) return;
    /** @type {EventTarget | null | undefined} */
    this.pointed = event?.target;
    links.point(event && this.focusAt(event.target));
  }

  /** @param {MouseEvent} event */
  click(event) {
    this.cursor = this.rowAt(event.target);
    // The second click of a double click must not undo the first.
    if (event.detail > 1) links.select(this.focusAt(event.target));
    else links.toggle(this.focusAt(event.target));
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const move = MOVES[event.key];
    const sideways = { "[": -1, "]": 1 }[event.key];
    if (sideways) this.view.scrollLeft += (sideways * this.view.clientWidth) / 2;
    if (!move || this.spans.length === 0) return;
    event.preventDefault();
    const [first] = this.marks.keys();
    const isElsewhere = links.selected?.origin !== this && first !== undefined;
    let row = isElsewhere
      ? first
      : Math.max(0, Math.min(this.cursor + move, this.spans.length - 1));
    while (this.spans[row]?.length === 0) row += Math.sign(move);
    if (!this.spans[row]) return;
    this.cursor = row;
    this.reveal([row]);
    links.select(this.focusOf(row));
  }

  /** @type {(target: EventTarget | null) => number} */
  rowAt(target) {
    const element = target instanceof Element ? target.closest("[data-row]") : null;
    return Number(element?.getAttribute("data-row") ?? -1);
  }

  /** @type {(target: EventTarget | null) => Focus | null} */
  focusAt(target) {
    return this.focusOf(this.rowAt(target));
  }

  /** @type {(row: number) => Focus | null} */
  focusOf(row) {
    const spans = this.spans[row]?.toSorted((one, other) => one[0] - other[0]);
    return spans?.length ? { spans, origin: this } : null;
  }

  /** @type {(focus: Focus) => Map<number, string>} */
  marksFor(focus) {
    return marksOf(focus, this.spans);
  }

  /** @param {Focus | null} focus */
  mark(focus) {
    this.marks = focus ? this.marksFor(focus) : new Map();
    if (focus?.origin !== this) this.reveal([...this.marks.keys()]);
    this.paint();
  }

  /**
   * Shows where the run has got to.
   * @param {Instruction | null} instruction
   */
  follow(instruction) {
    this.current = instruction ? this.rowsOf(instruction) : [];
    this.reveal(this.current.slice(0, 1));
    this.paint();
  }

  /** @type {(instruction: Instruction) => number[]} */
  rowsOf([span]) {
    return span ? rowsAround(span, this.spans) : [];
  }

  paint() {
    for (const element of this.view.querySelectorAll("[data-row]")) {
      const row = this.rowAt(element);
      element.setAttribute("data-mark", this.marks.get(row) ?? "");
      element.classList.toggle("current", this.current.includes(row));
    }
  }

  /**
   * Brings some rows into sight, or the first of them.
   * @param {number[]} rows
   */
  reveal(rows) {
    const [first, last] = [rows[0], rows.at(-1)].map((row) =>
      this.view.querySelector(`[data-row="${row}"]`),
    );
    if (!first) return;
    const shift = this.view.scrollTop - this.view.getBoundingClientRect().top;
    const { top, bottom } = first.getBoundingClientRect();
    // A last row that has no element is far below.
    const end = Math.max(bottom, last?.getBoundingClientRect().bottom ?? Infinity);
    this.scrollOver(top + shift, end + shift);
    const { left, right } = (first.querySelector(".essential") ?? first).getBoundingClientRect();
    this.scrollAcross(left, right);
  }

  /**
   * Scrolls sideways as little as shows a stretch of the screen, or its start.
   * @param {number} left
   * @param {number} right
   */
  scrollAcross(left, right) {
    const shift = this.view.scrollLeft - this.view.getBoundingClientRect().left;
    const needed = right + shift + SIDE_ROOM - this.view.clientWidth;
    this.view.scrollLeft = Math.min(needed, left + shift - SIDE_ROOM);
  }

  /**
   * Scrolls, if need be, so that a stretch of the contents is in the middle, or starts at the top.
   * @param {number} top
   * @param {number} bottom
   */
  scrollOver(top, bottom) {
    const { scrollTop, clientHeight } = this.view;
    if (top >= scrollTop && bottom <= scrollTop + clientHeight) return;
    this.view.scrollTop = top - Math.max(clientHeight / 10, (clientHeight - (bottom - top)) / 2);
  }
}

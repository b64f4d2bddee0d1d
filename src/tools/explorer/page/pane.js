// What all the linked panes do: answer the pointer and the keys, mark their rows, and scroll to
// them. A list makes elements only for the rows in sight, so its length costs nothing.

import { byId, grouped, make } from "./dom.js";
import { links, marksOf, rowsAround } from "./links.js";

/** @typedef {import("./data.js").Span} Span */
/** @typedef {import("./data.js").Instruction} Instruction */
/** @typedef {import("./links.js").Focus} Focus */

/** The rows that are made beyond each edge of a list. */
const MARGIN = 12;
/** The pixels that are kept beside what is scrolled to. */
const SIDE_ROOM = 12;
/** @type {Record<string, number | undefined>} */
const MOVES = { ArrowUp: -1, ArrowDown: 1, PageUp: -15, PageDown: 15 };

/**
 * Gives a section its scrolling part, which the keyboard can reach.
 * @param {string} id
 * @returns {HTMLElement}
 */
export function addView(id) {
  const view = make("div", "view");
  view.tabIndex = 0;
  view.setAttribute("role", "group");
  view.setAttribute("aria-label", byId(id).querySelector("h2")?.textContent ?? id);
  byId(id).append(view);
  return view;
}

/**
 * Says in a section's heading that only so much of it is in the page.
 * @param {string} id
 * @param {number} shown
 * @param {number} total
 */
export function noteCut(id, shown, total) {
  const note = make("small", "", `first ${grouped(shown)} of ${grouped(total)}`);
  note.title = "The rest is left out, to keep the page small.";
  if (shown < total) byId(id).querySelector("h2")?.append(note);
}

/** Rows that stand for pieces of the source. An element's `data-row` says which row it shows. */
export class Pane {
  /**
   * @param {string} id
   * @param {Span[][]} spans Those of each row.
   */
  constructor(id, spans) {
    this.view = addView(id);
    this.spans = spans;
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
   * @param {Instruction | undefined} instruction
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
      this.view.querySelector(`[data-row="${row}"]`)?.getBoundingClientRect(),
    );
    if (!first || !last) return;
    const frame = this.view.getBoundingClientRect();
    const shift = this.view.scrollTop - frame.top;
    this.scrollOver(first.top + shift, Math.max(first.bottom, last.bottom) + shift);
    this.scrollAcross(first.left, first.right);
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

/** A pane whose rows are lines of one height. */
export class List extends Pane {
  /**
   * @param {string} id
   * @param {Span[][]} spans
   * @param {(row: number) => HTMLElement} draw
   */
  constructor(id, spans, draw) {
    super(id, spans);
    this.draw = draw;
    /** The rows that have elements, in order. @type {Map<number, HTMLElement>} */
    this.drawn = new Map();
    this.rows = make("div", "rows");
    this.rows.style.setProperty("--rows", `${spans.length}`);
    this.view.append(this.rows);
    this.view.addEventListener("scroll", () => this.refresh());
    const observer = new ResizeObserver(() => this.refresh());
    observer.observe(this.view);
  }

  rowHeight() {
    return Number.parseFloat(getComputedStyle(this.rows).lineHeight);
  }

  /** Rows that stay in sight keep their elements, and so any text that is selected in them. */
  refresh() {
    const { scrollTop, clientHeight } = this.view;
    const first = Math.max(0, Math.floor(scrollTop / this.rowHeight()) - MARGIN);
    const count = Math.ceil(clientHeight / this.rowHeight()) + 2 * MARGIN;
    const end = Math.min(this.spans.length, first + count);
    for (const [row, element] of this.drawn) {
      if (row >= first && row < end) continue;
      element.remove();
      this.drawn.delete(row);
    }
    for (let row = end - 1; row >= first; row--) {
      if (this.drawn.has(row)) continue;
      const element = this.draw(row);
      element.classList.add("row");
      element.dataset.row = `${row}`;
      this.rows.insertBefore(element, this.drawn.get(row + 1) ?? null);
      this.drawn.set(row, element);
    }
    this.rows.style.setProperty("--first", `${first}`);
    this.paint();
  }

  /** @param {number[]} rows */
  reveal(rows) {
    if (rows.length === 0) return;
    const [first, last] = [rows[0], Math.max(rows[0], rows[rows.length - 1])];
    this.scrollOver(first * this.rowHeight(), (last + 1) * this.rowHeight());
    this.refresh();
    const parts = this.drawn.get(first)?.querySelectorAll(this.essentials()) ?? [];
    const boxes = [...parts].map((part) => part.getBoundingClientRect());
    if (boxes.length > 0) this.scrollAcross(boxes[0].left, boxes[boxes.length - 1].right);
  }

  /** Selects the parts of a row that must be in sight when it is revealed. @returns {string} */
  essentials() {
    return ".essential";
  }
}

// A pane of many rows, which makes elements only for those near what is in sight.
//
// A row that is wrapped is higher than the rest, so the rows are kept in chunks. A chunk that is
// out of sight is an empty box, as high as it was when last seen, or else as its rows unwrapped.

import { partitionPoint } from "./data.js";
import { make } from "./dom.js";
import { Pane } from "./pane.js";

const CHUNK_ROWS = 32;
/** How far below what is in sight the chunks are filled, in pixels. */
const MARGIN = 200;

export class List extends Pane {
  /** @param {string} id */
  constructor(id) {
    super(id);
    /** @type {(row: number) => HTMLElement} */
    this.draw = () => make("div", "");
    /** @type {HTMLElement[]} */
    this.chunks = [];
    /** The numbers of the chunks whose rows have elements. @type {Set<number>} */
    this.filled = new Set();
    this.rows = make("div", "rows");
    this.view.append(this.rows);
    this.view.addEventListener("scroll", () => this.refresh());
  }

  /**
   * Takes new rows, and stays scrolled as it is.
   * @param {import("./data.js").Span[][]} spans
   * @param {(row: number) => HTMLElement} draw
   */
  setRows(spans, draw) {
    for (const number of this.filled) this.empty(number);
    this.setSpans(spans);
    this.draw = draw;
    const count = Math.ceil(spans.length / CHUNK_ROWS);
    // The last chunk is made anew, since it may be the one that has gained or lost rows.
    const kept = Math.max(0, Math.min(count, this.chunks.length) - 1);
    for (const chunk of this.chunks.splice(kept)) chunk.remove();
    for (let number = kept; number < count; number++) {
      const chunk = make("div", "");
      const rows = Math.min(CHUNK_ROWS, spans.length - number * CHUNK_ROWS);
      chunk.style.height = `calc(${rows} * var(--row))`;
      this.chunks.push(chunk);
      this.rows.append(chunk);
    }
    this.refresh();
  }

  /** @param {number} number */
  fill(number) {
    if (this.filled.has(number) || !this.chunks[number]) return;
    const end = Math.min(this.spans.length, (number + 1) * CHUNK_ROWS);
    for (let row = number * CHUNK_ROWS; row < end; row++) {
      const element = this.draw(row);
      element.classList.add("row");
      element.dataset.row = `${row}`;
      this.chunks[number].append(element);
    }
    this.chunks[number].style.height = "";
    this.filled.add(number);
  }

  /** @param {number} number */
  empty(number) {
    const chunk = this.chunks[number];
    // In a pane that is closed, nothing has a height.
    const unwrapped = `calc(${chunk.childElementCount} * var(--row))`;
    chunk.style.height = chunk.offsetHeight > 0 ? `${chunk.offsetHeight}px` : unwrapped;
    chunk.replaceChildren();
    this.filled.delete(number);
  }

  refresh() {
    const { view, chunks } = this;
    if (view.clientHeight === 0 || chunks.length === 0) return;
    const first = Math.max(0, partitionPoint(chunks, (it) => it.offsetTop <= view.scrollTop) - 1);
    // If the chunk above turns out to be higher, what is in sight must not move.
    const top = chunks[first].offsetTop;
    this.fill(first - 1);
    if (chunks[first].offsetTop !== top) view.scrollTop += chunks[first].offsetTop - top;

    let end = first;
    const bottom = view.scrollTop + view.clientHeight + MARGIN;
    while (end < chunks.length && chunks[end].offsetTop < bottom) this.fill(end++);
    for (const number of this.filled) {
      if (number < first - 1 || number >= end) this.empty(number);
    }
    this.paint();
  }

  resized() {
    this.refresh();
    super.resized();
  }

  /** @param {number[]} rows */
  reveal(rows) {
    if (rows.length === 0 || this.view.clientHeight === 0) return;
    const chunk = Math.floor(rows[0] / CHUNK_ROWS);
    for (const number of [chunk - 1, chunk, chunk + 1]) this.fill(number);
    super.reveal(rows);
    this.refresh();
  }
}

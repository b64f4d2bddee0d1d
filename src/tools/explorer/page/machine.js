// The panes that show the machine: its stack and heap, and its input and output.

import { data } from "./data.js";
import { grouped, legible, make, makeButton } from "./dom.js";
import { Pane } from "./pane.js";
import { addToHeading, addView, setNote } from "./workspace.js";

/** @typedef {import("./data.js").Span} Span */
/** @typedef {import("./sketch.js").Part} Part */

/** The most of the output so far that is drawn, and of the input on each side of the reader. */
export const LONGEST_STREAM = 20_000;

/** The stack or the heap. A variable in it is linked to each mention of its name. */
export class MemoryPane extends Pane {
  /**
   * @param {"stack" | "heap"} id
   * @param {(noun: string) => void} unfold Asks for more of some things, or with "" for fewer.
   */
  constructor(id, unfold) {
    super(id);
    this.unfold = unfold;
    /** @type {import("./links.js").Focus | null} */
    this.focus = null;
    this.fewer = makeButton("Show fewer", () => unfold(""), "fewer");
    this.fewer.hidden = true;
    addToHeading(id, this.fewer);
  }

  /** @param {MouseEvent} event */
  click(event) {
    const noun = event.target instanceof HTMLElement && event.target.dataset.noun;
    if (!noun) return super.click(event);
    this.view.focus();
    this.unfold(noun);
  }

  /** @param {import("./links.js").Focus | null} focus */
  mark(focus) {
    this.focus = focus;
    this.marks = focus ? this.marksFor(focus) : new Map();
    this.paint();
  }

  resized() {
    this.scrollToNews();
  }

  /**
   * @param {Part[]} parts
   * @param {string} whenEmpty
   */
  show(parts, whenEmpty) {
    /** All the places where a name stands, by the place of its declaration. */
    const mentions = new Map(data.symbols?.rows.map(([spans]) => [`${spans[0]}`, spans]));
    /** @type {Span[][]} */
    const spans = [];
    /** @type {(part: Part | string) => HTMLElement | string} */
    const build = (part) => {
      if (typeof part === "string") return legible(part);
      const element = make(part.tag, part.style);
      if (part.noun) element.dataset.noun = part.noun;
      if (part.span) {
        element.dataset.row = `${spans.length}`;
        spans.push(mentions.get(`${part.span}`) ?? [part.span]);
      }
      element.append(...part.children.map(build));
      return element;
    };
    this.view.replaceChildren(...parts.map(build));
    if (parts.length === 0) this.view.append(make("p", "absent", whenEmpty));
    this.setSpans(spans);
    this.mark(this.focus);
  }

  /** Scrolls to what was written last, or else to the top of the stack. */
  scrollToNews() {
    const news = [...this.view.querySelectorAll(".written")].at(-1);
    const top = this.id === "stack" ? this.view.lastElementChild?.lastElementChild : null;
    const sight = (news ?? top)?.getBoundingClientRect();
    const shift = this.view.scrollTop - this.view.getBoundingClientRect().top;
    if (sight) this.scrollOver(sight.top + shift, sight.bottom + shift);
  }
}

/**
 * @typedef {object} Input
 * @property {string} text All of it, or at least some way past what is read.
 * @property {number} length
 * @property {number} read
 */

/** The input, with what has been read in grey. */
export class InputPane {
  constructor() {
    this.view = addView("input");
  }

  /** @param {Input} input */
  show({ text, length, read }) {
    const [start, end] = [Math.max(0, read - LONGEST_STREAM), read + LONGEST_STREAM];
    const done = make("span", "read", start > 0 ? "…" : "", legible(text.slice(start, read)));
    const rest = make("span", "unread", legible(text.slice(read, end)), end < length ? "…" : "");
    this.view.replaceChildren(make("pre", "printed", done, rest));
    const isAllRead = length <= end && text.slice(read).trim() === "";
    const note = isAllRead ? "all read" : `${grouped(read)} of ${grouped(length)} read`;
    setNote("input", length > 0 ? note : "");
    this.view.scrollTop = rest.offsetTop - this.view.clientHeight / 2;
  }
}

/**
 * @typedef {object} Output
 * @property {string} text The end of what has been printed.
 * @property {boolean} isWhole
 * @property {number} fresh How much of `text` the last move printed.
 */

export class OutputPane {
  constructor() {
    this.view = addView("output");
  }

  /** @param {Output} output */
  show({ text, isWhole, fresh }) {
    const old = legible(text.slice(0, Math.max(0, text.length - fresh)));
    const news = make("span", "written", legible(text.slice(old.length)));
    this.view.replaceChildren(make("pre", "printed", old, news));
    setNote("output", isWhole ? "" : "only its end");
    this.view.scrollTop = this.view.scrollHeight;
  }
}

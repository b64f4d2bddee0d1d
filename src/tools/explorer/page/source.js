// The source, in colour, with each error under its line. Marks here cover characters, not rows.

import { contains, data, lineOf, lineStarts, partitionPoint, spansOf } from "./data.js";
import { codeWords, isMnemonic, legible, make } from "./dom.js";
import { links, markOf } from "./links.js";
import { phraseAround } from "./listings.js";
import { List, noteCut, Pane } from "./pane.js";

/** @typedef {import("./data.js").Span} Span */
/** @typedef {import("./data.js").Token} Token */
/** @typedef {import("./data.js").Problem} Problem */
/** @typedef {import("./links.js").Focus} Focus */

const LONGEST_LINE = 2000;
/** A browser cannot scroll through many more. */
const MOST_LINES = 500_000;

const tokens = data.tokens?.rows ?? [];
/** How far the page knows the tokens: to the end, unless there were too many or it is assembly. */
const tokensEnd = data.tokens?.total === tokens.length ? Infinity : (tokens.at(-1)?.[0][1] ?? 0);
const problems = [...data.problems, ...(data.run?.fault ? [data.run.fault] : [])];

/** A line without its end. @type {(line: number) => Span} */
const lineSpan = (line) => [lineStarts[line - 1], (lineStarts[line] ?? data.source.length + 1) - 1];

/**
 * The tokens that lie on a line, wholly or in part.
 * @param {Span} line
 * @returns {Token[]}
 */
function tokensOn([start, end]) {
  if (data.isAssembly) {
    const words = codeWords(data.source.slice(start, end), isMnemonic);
    return words.map(([span, kind, style]) => [[start + span[0], start + span[1]], kind, style]);
  }
  const first = partitionPoint(tokens, ([span]) => span[1] <= start);
  const last = partitionPoint(tokens, ([span]) => span[0] < end);
  return tokens.slice(first, last);
}

/**
 * An element for a stretch of one line, which knows its span.
 * @param {Span} span
 * @param {string} style
 * @returns {HTMLElement}
 */
function piece(span, style) {
  const element = make("span", style, legible(data.source.slice(...span)));
  [element.dataset.start, element.dataset.end] = span.map(String);
  const problem = problems.find((it) => it.span[0] < span[1] && span[0] < it.span[1]);
  if (problem) element.classList.add(`has-${problem.severity}`);
  return element;
}

/** @type {(node: EventTarget | null | undefined) => Span | null} */
function pieceSpan(node) {
  const element = node instanceof Text ? node.parentElement : node;
  if (!(element instanceof HTMLElement) || !element.dataset.start) return null;
  return [Number(element.dataset.start), Number(element.dataset.end)];
}

/** @type {(line: number) => HTMLElement} */
function drawLine(line) {
  const [start, fullEnd] = lineSpan(line);
  const end = Math.min(fullEnd, start + LONGEST_LINE);
  const element = make("div", "", make("span", "line-number", `${line}`));
  let at = start;
  /** What lies between tokens is white space and comments. @param {number} to */
  const addGap = (to) => {
    if (at < to) element.append(piece([at, to], to > tokensEnd ? "" : "comment"));
  };
  for (const [span, , style] of tokensOn([start, end])) {
    addGap(span[0]);
    at = Math.min(end, span[1]);
    element.append(piece([Math.max(start, span[0]), at], style));
  }
  addGap(end);
  if (end < fullEnd) element.append(make("span", "comment", " …"));
  return element;
}

/** @type {(problem: Problem) => HTMLElement} */
function drawProblem({ severity, message }) {
  const text = legible(message).replaceAll("\n", " ");
  return make("div", `remark ${severity}`, make("span", "line-number", "▲"), text);
}

/** The rows: the number of each line, and after it the problems that start on it. */
function sourceRows() {
  const lines = lineStarts.length - Number(lineStarts.at(-1) === data.source.length);
  const shown = Math.max(1, Math.min(lines, MOST_LINES));
  noteCut("source", shown, lines);
  const byLine = Map.groupBy(problems, ({ span }) => Math.min(shown, lineOf(span[0])));
  return Array.from({ length: shown }, (_, at) => [at + 1, ...(byLine.get(at + 1) ?? [])]).flat();
}

/** A line without the white space around it. @type {(line: number) => Span | null} */
function inkSpan(line) {
  const [start, end] = lineSpan(line);
  const text = data.source.slice(start, end);
  const indent = text.length - text.trimStart().length;
  return indent < text.length ? [start + indent, start + text.trimEnd().length] : null;
}

export class SourcePane extends List {
  constructor() {
    const rows = sourceRows();
    const spans = rows.map((row) => spansOf(typeof row === "number" ? inkSpan(row) : row.span));
    super("source", spans, (at) => {
      const row = rows[at];
      return typeof row === "number" ? drawLine(row) : drawProblem(row);
    });
    /** The row of each line. */
    this.lineRows = [...rows.keys()].filter((at) => typeof rows[at] === "number");
    /** @type {Focus | null} */
    this.focus = null;
    /** What the next instruction comes from. @type {Span | null} */
    this.running = null;
    this.view.style.setProperty("--digits", `${`${this.lineRows.length}`.length}`);
  }

  /** @type {(offset: number) => number} */
  rowOf(offset) {
    return this.lineRows[Math.min(lineOf(offset), this.lineRows.length) - 1];
  }

  /** @type {(target: EventTarget | null) => Focus | null} */
  focusAt(target) {
    const span = pieceSpan(target);
    const line = span && inkSpan(lineOf(span[0]));
    const isInPhrase = span && line && contains(line, span) && span[1] <= tokensEnd;
    return isInPhrase ? phraseAround(span, this) : super.focusAt(target);
  }

  /** @param {MouseEvent} event */
  click(event) {
    const selection = getSelection();
    const [one, other] = [selection?.anchorNode, selection?.focusNode].map(pieceSpan);
    if (event.detail > 1 || selection?.isCollapsed || !one || !other) return super.click(event);
    /** @type {Span} */
    const dragged = [Math.min(one[0], other[0]), Math.max(one[1], other[1])];
    links.select({ spans: [dragged], origin: this });
  }

  /** @type {(focus: Focus) => Map<number, string>} */
  marksFor({ spans }) {
    return new Map(spans.flat().map((offset) => [this.rowOf(offset), ""]));
  }

  /** @param {Focus | null} focus */
  mark(focus) {
    this.focus = focus;
    super.mark(focus);
  }

  /** @param {import("./data.js").Instruction | undefined} instruction */
  follow(instruction) {
    this.running = instruction?.[0] ?? null;
    super.follow(instruction);
  }

  essentials() {
    return this.focus ? '[data-mark="marked"], [data-mark="exact"]' : ".running";
  }

  rowsOf() {
    return spansOf(this.running).map(([start]) => this.rowOf(start));
  }

  paint() {
    super.paint();
    const { focus, running } = this;
    for (const element of this.view.querySelectorAll("[data-start]")) {
      const span = /** @type {Span} */ (pieceSpan(element));
      const isOnCurrentLine = this.current.includes(this.rowAt(element));
      element.setAttribute("data-mark", (focus && markOf(focus, span)) ?? "");
      element.classList.toggle("running", isOnCurrentLine && !!running && contains(running, span));
    }
  }
}

/**
 * The errors and warnings in full, as `cmc check` prints them.
 * @returns {Pane}
 */
export function problemsPane() {
  noteCut("problems", data.problems.length, data.problemCount);
  const spans = data.problems.map(({ span }) => [span]);
  const pane = new Pane("problems", spans);
  data.problems.forEach((problem, row) => {
    const element = drawMessage(problem);
    element.dataset.row = `${row}`;
    pane.view.append(element);
  });
  return pane;
}

/** @type {(problem: Problem) => HTMLElement} */
export function drawMessage({ severity, text }) {
  const [first, ...rest] = legible(text).trimEnd().split("\n");
  return make("div", "message", make("strong", severity, first), make("pre", "", rest.join("\n")));
}

// The explorer's source, in colour, with each error under its line. Marks here cover characters, not rows.

import { contains, data, inkSpan, lineOf, lineSpan, lineStarts, styledPieces } from "./data.js";
import { legible, make } from "./dom.js";
import { links, markOf, phraseAround } from "./links.js";
import { List } from "./list.js";
import { noteCut } from "./workspace.js";

/** @typedef {import("./data.js").Span} Span */
/** @typedef {import("./data.js").Problem} Problem */
/** @typedef {import("./links.js").Focus} Focus */

const LONGEST_LINE = 2000;
/** A browser cannot scroll through many more. */
const MOST_LINES = 500_000;
/** A line that is wrapped goes on at its own indent, if that is no deeper than this. */
const DEEPEST_HANGING = 24;

/**
 * An element for a stretch of one line, which knows its span.
 * @param {Span} span
 * @param {string} style
 * @param {Problem[]} problems
 * @returns {HTMLElement}
 */
function piece(span, style, problems) {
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

/** @type {(line: number, problems: Problem[]) => HTMLElement} */
function drawLine(line, problems) {
  const [start, fullEnd] = lineSpan(line);
  const end = Math.min(fullEnd, start + LONGEST_LINE);
  const code = make("span", "code");
  const indent = data.source.slice(start, end).match(/^ */)?.[0].length ?? 0;
  code.style.setProperty("--indent", `${Math.min(indent, DEEPEST_HANGING)}`);
  for (const [span, style] of styledPieces([start, end])) code.append(piece(span, style, problems));
  if (end < fullEnd) code.append(make("span", "comment", " …"));
  return make("div", "numbered", make("span", "line-number", `${line}`), code);
}

/** @type {(problem: Problem) => HTMLElement} */
function drawProblem({ severity, message }) {
  const text = make("span", "", legible(message).replaceAll("\n", " "));
  return make("div", `numbered remark ${severity}`, make("span", "line-number", "▲"), text);
}

/**
 * The rows: the number of each line, and after it the problems that start on it.
 * @param {Problem[]} problems
 * @returns {(number | Problem)[]}
 */
function sourceRows(problems) {
  const lines = lineStarts.length - Number(lineStarts.at(-1) === data.source.length);
  const shown = Math.max(1, Math.min(lines, MOST_LINES));
  noteCut("source", shown, lines);
  const byLine = Map.groupBy(problems, ({ span }) => Math.min(shown, lineOf(span[0])));
  return Array.from({ length: shown }, (_, at) => [at + 1, ...(byLine.get(at + 1) ?? [])]).flat();
}

export class SourcePane extends List {
  /** @param {Problem[]} problems */
  constructor(problems) {
    super("source");
    const rows = sourceRows(problems);
    /** The row of each line. */
    this.lineRows = [...rows.keys()].filter((at) => typeof rows[at] === "number");
    /** @type {Focus | null} */
    this.focus = null;
    /** What the next instruction comes from. @type {Span | null} */
    this.running = null;
    this.view.style.setProperty("--digits", `${`${this.lineRows.length}`.length}`);
    const spans = rows.map((row) => (typeof row === "number" ? inkSpan(row) : row.span));
    this.setRows(
      spans.map((span) => (span ? [span] : [])),
      (at) => {
        const row = rows[at];
        return typeof row === "number" ? drawLine(row, problems) : drawProblem(row);
      },
    );
  }

  /** @type {(offset: number) => number} */
  rowOf(offset) {
    return this.lineRows[Math.min(lineOf(offset), this.lineRows.length) - 1];
  }

  /** @type {(target: EventTarget | null) => Focus | null} */
  focusAt(target) {
    const span = pieceSpan(target);
    const line = span && inkSpan(lineOf(span[0]));
    const isInPhrase = span && line && contains(line, span) && data.tree;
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

  /** @param {import("./data.js").Instruction | null} instruction */
  follow(instruction) {
    this.running = instruction?.[0] ?? null;
    super.follow(instruction);
  }

  rowsOf() {
    return this.running ? [this.rowOf(this.running[0])] : [];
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

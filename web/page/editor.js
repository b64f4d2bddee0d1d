// The source pane of the playground: CodeMirror, linked to the other panes as the explorer's is.
//
// The spans in `data` are of the text that was last analysed. While the editor is ahead of that,
// for the few milliseconds after a key, nothing is linked and no fix is applied.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, placeholder } from "@codemirror/view";
import { data, inkSpan, lineOf, partitionPoint } from "#panes/data.js";
import { byId } from "#panes/dom.js";
import { links, phraseAround } from "#panes/links.js";
import { breakpointLines, margin, toggleBreakpoint } from "./breakpoints.js";
import { colourTokens, layers, markFocus, markPlace } from "./layers.js";

/** @typedef {import("#panes/data.js").Problem} Problem */
/** @typedef {import("#panes/links.js").Focus} Focus */

/** The origin of a focus that follows the cursor. The editor draws no marks for that one. */
const CURSOR = {};

export class Editor {
  /** @param {{edited: (text: string) => void, breakpointsChanged: () => void}} listener */
  constructor(listener) {
    this.listener = listener;
    this.isAnalysed = false;
    /** The token under the pointer. @type {import("#panes/data.js").Token | undefined} */
    this.pointed = undefined;
    this.view = new EditorView({ parent: byId("source") });
    this.view.contentDOM.addEventListener("pointermove", (event) => this.pointAt(event));
    this.view.contentDOM.addEventListener("pointerleave", () => this.pointAt(null));
    links.listeners.push((focus) => this.mark(focus));
  }

  /** Starts afresh with another text, which has no history and no breakpoints. @param {string} text */
  open(text) {
    this.isAnalysed = false;
    const keys = [
      { key: "Mod-.", run: () => this.applyNearestFix() },
      ...searchKeymap,
      // The page has its own uses for these two.
      ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter" && key !== "Escape"),
      ...historyKeymap,
      indentWithTab,
    ];
    const extensions = [
      margin,
      layers,
      history(),
      highlightSpecialChars(),
      indentUnit.of("    "),
      keymap.of(keys),
      placeholder("Type or paste a program."),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Source" }),
      EditorView.updateListener.of((update) => this.updated(update)),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
  }

  /** @param {import("@codemirror/view").ViewUpdate} update */
  updated({ docChanged, selectionSet, state, transactions }) {
    if (docChanged) {
      this.isAnalysed = false;
      this.listener.edited(state.doc.toString());
    } else if (selectionSet) {
      this.pointAtCursor();
    } else if (transactions.some(({ effects }) => effects.some((it) => it.is(toggleBreakpoint)))) {
      this.listener.breakpointsChanged();
    }
  }

  breakpoints() {
    return breakpointLines(this.view.state);
  }

  /** Shows what `data` says of the editor's present text. */
  showAnalysis() {
    this.isAnalysed = true;
    const diagnostics = data.problems.map((problem) => {
      const { span, severity, message, fix } = problem;
      const actions = fix ? [{ name: fix.title, apply: () => this.applyFix(problem) }] : [];
      return { from: span[0], to: span[1], severity, message, actions };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics), { effects: colourTokens() });
    if (this.view.hasFocus) this.pointAtCursor();
  }

  /** @param {Problem} problem */
  applyFix(problem) {
    if (!problem.fix || !this.isAnalysed || !data.problems.includes(problem)) return;
    const changes = problem.fix.edits.map(([[from, to], insert]) => ({ from, to, insert }));
    const selection = { anchor: changes[0].from + changes[0].insert.length };
    this.view.dispatch({ changes, selection, scrollIntoView: true, userEvent: "input.fix" });
    this.view.focus();
  }

  applyNearestFix() {
    const { head } = this.view.state.selection.main;
    /** @type {(problem: Problem) => number} */
    const distance = ({ span }) => Math.max(span[0] - head, head - span[1], 0);
    const fixable = data.problems.filter(({ fix }) => fix);
    const [nearest] = fixable.sort((one, other) => distance(one) - distance(other));
    if (nearest) this.applyFix(nearest);
    return true;
  }

  /** Has the other panes show what is selected, or else the cursor's line. */
  pointAtCursor() {
    if (!this.isAnalysed) return;
    const { from, to, empty } = this.view.state.selection.main;
    links.select(empty ? null : { spans: [[from, to]], origin: CURSOR });
    const line = empty && inkSpan(lineOf(from));
    if (line) links.point({ spans: [line], origin: CURSOR });
  }

  /** @param {PointerEvent | null} event */
  pointAt(event) {
    const token = event && this.isAnalysed ? this.tokenAt(event) : undefined;
    if (token === this.pointed) return;
    this.pointed = token;
    links.point(token ? phraseAround(token[0], this) : null);
  }

  /** @param {PointerEvent} event */
  tokenAt({ clientX: x, clientY: y }) {
    // This is the nearest place between two characters, and the pointer may be on either.
    const near = this.view.posAtCoords({ x, y }, false);
    const offset = [near, near - 1].find((at) => {
      const box = at >= 0 && this.view.coordsForChar(at);
      return box && box.left <= x && x <= box.right;
    });
    if (offset === undefined) return undefined;
    const tokens = data.tokens?.rows ?? [];
    const token = tokens[partitionPoint(tokens, ([span]) => span[1] <= offset)];
    return token && token[0][0] <= offset ? token : undefined;
  }

  /** @param {Focus | null} focus */
  mark(focus) {
    const shown = this.isAnalysed && focus?.origin !== CURSOR ? focus : null;
    const scroll = shown && shown.origin !== this ? [scrollTo(shown.spans[0][0])] : [];
    this.view.dispatch({ effects: [markFocus(shown), ...scroll] });
  }

  /** Shows where the run has got to. @param {import("#panes/data.js").Instruction | null} instruction */
  follow(instruction) {
    const span = this.isAnalysed ? (instruction?.[0] ?? null) : null;
    this.view.dispatch({ effects: [markPlace(span), ...(span ? [scrollTo(span[0])] : [])] });
  }
}

/** @param {number} offset */
const scrollTo = (offset) => EditorView.scrollIntoView(offset, { yMargin: 40 });

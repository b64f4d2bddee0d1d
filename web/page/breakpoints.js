// The editor's margin: line numbers, and breakpoints that move with their lines as the text changes.

import { RangeSet, StateEffect, StateField } from "@codemirror/state";
import { GutterMarker, gutter, keymap, lineNumbers } from "@codemirror/view";

/** @typedef {import("@codemirror/state").EditorState} EditorState */
/** @typedef {import("@codemirror/view").EditorView} EditorView */

class Dot extends GutterMarker {
  toDOM() {
    return document.createTextNode("●");
  }
}
const dot = new Dot();

/** Its value is where the line starts. @type {import("@codemirror/state").StateEffectType<number>} */
export const toggleBreakpoint = StateEffect.define();

/** @type {StateField<RangeSet<GutterMarker>>} */
const dots = StateField.define({
  create: () => RangeSet.empty,
  update(old, { changes, effects, newDoc }) {
    // A dot stays at the start of its line, and goes down with text that is pushed down.
    const starts = new Set();
    for (const cursor = old.iter(); cursor.value; cursor.next()) {
      starts.add(newDoc.lineAt(changes.mapPos(cursor.from, 1)).from);
    }
    for (const effect of effects) {
      if (effect.is(toggleBreakpoint) && !starts.delete(effect.value)) starts.add(effect.value);
    }
    return RangeSet.of(
      [...starts].map((start) => dot.range(start)),
      true,
    );
  },
});

/** @type {(view: EditorView, place: number) => boolean} */
function toggleAt(view, place) {
  view.dispatch({ effects: toggleBreakpoint.of(view.state.doc.lineAt(place).from) });
  return true;
}

/** @type {{mousedown: (view: EditorView, line: {from: number}) => boolean}} */
const domEventHandlers = { mousedown: (view, line) => toggleAt(view, line.from) };

export const margin = [
  dots,
  gutter({
    class: "breakpoints",
    markers: (view) => view.state.field(dots),
    renderEmptyElements: true,
    domEventHandlers,
  }),
  lineNumbers({ domEventHandlers }),
  keymap.of([{ key: "F9", run: (view) => toggleAt(view, view.state.selection.main.head) }]),
];

/** The numbers of the lines that have a breakpoint. @type {(state: EditorState) => number[]} */
export function breakpointLines(state) {
  const lines = [];
  for (const cursor = state.field(dots).iter(); cursor.value; cursor.next()) {
    lines.push(state.doc.lineAt(cursor.from).number);
  }
  return lines;
}

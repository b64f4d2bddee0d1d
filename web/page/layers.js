// What is drawn over the editor's text: its colours, the marks that link it to the other panes,
// and the place of the run. Each layer is replaced whole, and until then moves with the text.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import { data, lineOf, lineSpan, styledPieces } from "#panes/data.js";

/** @typedef {import("@codemirror/state").Range<Decoration>} Range */
/** @typedef {import("#panes/data.js").Span} Span */

const UNCOLOURED = ["", "identifier", "symbol"];

function defineLayer() {
  /** @type {import("@codemirror/state").StateEffectType<Range[]>} */
  const replace = StateEffect.define();
  const field = StateField.define({
    create: () => Decoration.none,
    update(old, { changes, effects }) {
      const effect = effects.find((it) => it.is(replace));
      return effect ? Decoration.set(effect.value, true) : old.map(changes);
    },
    provide: (self) => EditorView.decorations.from(self),
  });
  return { field, replace };
}

const [colours, marks, place] = [defineLayer(), defineLayer(), defineLayer()];

export const layers = [colours.field, marks.field, place.field];

/** Colours the text by the tokens that the compiler's scanner has found in it. */
export function colourTokens() {
  /** @type {Record<string, Decoration>} */
  const styles = {};
  /** @type {Range[]} */
  const ranges = [];
  for (const [span, style] of styledPieces([0, data.source.length])) {
    if (UNCOLOURED.includes(style)) continue;
    styles[style] ??= Decoration.mark({ class: style });
    ranges.push(styles[style].range(...span));
  }
  return colours.replace.of(ranges);
}

/** @param {import("#panes/links.js").Focus | null} focus */
export function markFocus(focus) {
  /** @type {(span: Span, mark: string) => Range[]} */
  const marked = ([start, end], mark) =>
    start < end ? [Decoration.mark({ attributes: { "data-mark": mark } }).range(start, end)] : [];
  const spans = focus?.spans ?? [];
  const ranges = spans.flatMap((span) => marked(span, spans.length > 1 ? "exact" : "marked"));
  return marks.replace.of(focus?.word ? [...ranges, ...marked(focus.word, "exact")] : ranges);
}

/** Marks the line of the next instruction, and on it the phrase. @param {Span | null} span */
export function markPlace(span) {
  if (!span) return place.replace.of([]);
  const [start, end] = lineSpan(lineOf(span[0]));
  const ranges = [Decoration.line({ class: "current" }).range(start)];
  if (span[0] < end) {
    ranges.push(Decoration.mark({ class: "running" }).range(span[0], Math.min(span[1], end)));
  }
  return place.replace.of(ranges);
}

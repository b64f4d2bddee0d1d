// The explorer's run: a recording, in which any step is known in advance.

import { data, lineOf, partitionPoint } from "./data.js";
import { markOf } from "./links.js";
import { LONGEST_STREAM } from "./machine.js";
import { Player } from "./player.js";
import { Replay } from "./replay.js";
import { Sketch } from "./sketch.js";
import { setPresent } from "./workspace.js";

/** @typedef {[area: number, start: number, count: number, value: number]} Write */
/** @typedef {[number: number, length: number]} NewBlock A negative length removes it. */
/** @typedef {[pc: number, sp: number, frame: number, sentence: number, NewBlock[], Write[]]} Step */
/** @typedef {[step: number, total: number][]} Totals How far a stream has got after some steps. */

/**
 * @typedef {object} Recording
 * @property {Step[]} steps The state at the start, and after each instruction.
 * @property {[caller: number | null, shape: number, import("./data.js").Extent][]} frames
 * @property {import("./data.js").Shape[]} shapes
 * @property {import("./data.js").Value[]} values
 * @property {string[]} sentences
 * @property {Record<number, import("./data.js").Instruction | null>} instructions By `pc`.
 * @property {string} input
 * @property {number} inputLength
 * @property {Totals} reads
 * @property {string} output
 * @property {Totals} prints
 * @property {boolean} keepsBlocks Whether a block can be used when nothing points to it.
 * @property {boolean} isCut
 * @property {import("./data.js").Problem | null} fault
 * @property {import("./data.js").Problem | null} warning
 */

/** @type {(totals: Totals, step: number) => number} */
const totalAt = (totals, step) =>
  totals[partitionPoint(totals, ([at]) => at <= step) - 1]?.[1] ?? 0;

export class RecordedRun {
  /**
   * @param {Recording} recording
   * @param {import("./pane.js").Pane[]} followers The panes that show where the run is.
   * @param {import("./messages.js").MessagesPane} messages
   */
  constructor(recording, followers, messages) {
    this.recording = recording;
    this.replay = new Replay(recording);
    this.last = recording.steps.length - 1;
    /** The number of calls that have not returned, in each frame. @type {number[]} */
    this.depths = [];
    for (const [caller] of recording.frames) {
      this.depths.push(caller === null ? 0 : this.depths[caller] + 1);
    }
    const hasHeap = recording.steps.some(([, , , , blocks]) => blocks.length > 0);
    setPresent("heap", hasHeap);
    setPresent("input", recording.inputLength > 0);
    this.player = new Player(this, followers, messages);
    this.goTo(0);
  }

  /** What the instruction that runs after so many steps comes from. @param {number} step */
  spanAt(step) {
    return this.recording.instructions[this.recording.steps[step][0]]?.[0];
  }

  /** @param {import("./player.js").Motion} motion */
  go(motion) {
    const now = this.replay.step;
    const goals = {
      first: () => 0,
      "line-back": () => this.nextLine(now, -1),
      back: () => now - 1,
      forward: () => now + 1,
      line: () => this.nextLine(now, 1),
      over: () => this.nextLineOverCalls(now),
      last: () => this.last,
    };
    this.goTo(goals[motion]());
  }

  /** Where the run next enters a line, or last did. @type {(from: number, way: 1 | -1) => number} */
  nextLine(from, way) {
    /** @type {(step: number) => string} */
    const place = (step) =>
      `${lineOf(this.spanAt(step)?.[0] ?? -1)} in ${this.recording.steps[step][2]}`;
    let step = from + way;
    while (step > 0 && step < this.last && place(step) === place(step - 1)) step += way;
    return step;
  }

  /** @type {(from: number) => number} */
  nextLineOverCalls(from) {
    /** @type {(step: number) => number} */
    const depth = (step) => this.depths[this.recording.steps[step][2]];
    // The compiler's own call of the main function is the way in, and not one to pass over.
    const own = Math.max(depth(from), data.isAssembly ? 0 : 1);
    /** @type {(step: number) => boolean} */
    const isInOrAfterCall = (step) =>
      depth(step) > own || (depth(step - 1) > own && !data.isAssembly);
    let step = this.nextLine(from, 1);
    while (step < this.last && isInOrAfterCall(step)) step = this.nextLine(step, 1);
    return step;
  }

  /**
   * Goes to where the run next enters the focus, round from the start if need be.
   * @param {import("./links.js").Focus} focus
   */
  runTo(focus) {
    const inside = this.recording.steps.map((_, step) => {
      const span = this.spanAt(step);
      return Boolean(span && markOf(focus, span));
    });
    const entries = [...inside.keys()].filter((step) => inside[step] && !inside[step - 1]);
    if (entries.length > 0) this.goTo(entries.find((it) => it > this.replay.step) ?? entries[0]);
    else this.player.status.replaceChildren("The recorded run never gets there.");
  }

  /** @param {number} step */
  goTo(step) {
    this.replay.seek(Math.max(0, Math.min(step, this.last)));
    this.redraw();
  }

  /** @returns {import("./player.js").Moment["state"]} */
  state() {
    if (this.replay.step < this.last) return "paused";
    if (this.recording.fault) return "faulted";
    return this.recording.isCut ? "cut" : "ended";
  }

  redraw() {
    const { steps, instructions, sentences, input, reads, output, prints } = this.recording;
    const { step } = this.replay;
    const [pc, , , sentence] = steps[step];
    const printed = totalAt(prints, step);
    const sketch = new Sketch(this.replay.memory(), this.player.unfolded);
    this.player.show({
      state: this.state(),
      step,
      last: this.last,
      isCut: this.recording.isCut,
      instruction: instructions[pc],
      sentence: sentences[sentence],
      fault: step === this.last ? this.recording.fault : null,
      warning: step === this.last ? this.recording.warning : null,
      input: { text: input, length: this.recording.inputLength, read: totalAt(reads, step) },
      output: {
        text: output.slice(Math.max(0, printed - LONGEST_STREAM), printed),
        isWhole: printed <= LONGEST_STREAM,
        fresh: printed - totalAt(prints, step - 1),
      },
      memory: { stack: sketch.stack(), heap: sketch.heap() },
    });
  }
}

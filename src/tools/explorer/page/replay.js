// Works out the memory at any step of a recorded run, by replaying the writes up to it.

import { STACK } from "./data.js";

/** @typedef {import("./recorded.js").Recording} Recording */
/** @typedef {import("./data.js").Value} Value */
/** @typedef {{value: Value, step: number}} Cell A value, and the step that wrote it. */

/** More equal cells than this are kept as one stretch, so a huge array takes no room. */
const LONGEST_SPELT_OUT = 16;

/** The stack, or one heap block. */
class Area {
  /** @param {number} length */
  constructor(length) {
    this.length = length;
    /** In the order of their writing. @type {Map<number, Cell>} */
    this.cells = new Map();
    /** What a cell holds that is not in `cells`. @type {[number, number, Cell][]} */
    this.stretches = [];
  }

  /** @type {(start: number, count: number, cell: Cell) => void} */
  write(start, count, cell) {
    this.forget(start, start + count);
    if (count > LONGEST_SPELT_OUT) this.stretches.push([start, start + count, cell]);
    else for (let index = start; index < start + count; index++) this.cells.set(index, cell);
  }

  /** @type {(start: number, end: number) => void} */
  forget(start, end) {
    if (end - start < this.cells.size) {
      for (let index = start; index < end; index++) this.cells.delete(index);
    } else {
      for (const index of this.written(start, end)) this.cells.delete(index);
    }
  }

  /** @param {number} length */
  resize(length) {
    this.forget(length, this.length);
    while ((this.stretches.at(-1)?.[0] ?? -1) >= length) this.stretches.pop();
    this.length = length;
  }

  /** @type {(index: number) => Cell | undefined} */
  read(index) {
    const stretch = () => this.stretches.findLast(([start, end]) => start <= index && index < end);
    return this.cells.get(index) ?? stretch()?.[2];
  }

  /** The cells that were written singly, the latest last. @type {(start: number, end: number) => number[]} */
  written(start, end) {
    return [...this.cells.keys()].filter((index) => start <= index && index < end);
  }

  /** The numbers of the blocks that it points to. @returns {number[]} */
  targets() {
    const cells = [...this.cells.values(), ...this.stretches.map(([, , cell]) => cell)];
    const areas = cells.map(({ value }) => (typeof value === "string" ? STACK : value[0]));
    return areas.filter((area) => area !== STACK);
  }
}

export class Replay {
  /** @param {Recording} recording */
  constructor(recording) {
    this.recording = recording;
    this.step = 0;
    this.stack = new Area(0);
    /** @type {Map<number, Area>} */
    this.blocks = new Map();
  }

  /**
   * Going back starts again, which for the longest recording takes a moment too short to see.
   * @param {number} step
   */
  seek(step) {
    if (step < this.step) [this.step, this.stack, this.blocks] = [0, new Area(0), new Map()];
    while (this.step < step) {
      const [, sp, , , blocks, writes] = this.recording.steps[++this.step];
      this.stack.resize(sp);
      for (const [number, length] of blocks) {
        if (length < 0) this.blocks.delete(number);
        else this.blocks.set(number, new Area(length));
      }
      for (const [area, start, count, value] of writes) {
        const cell = { value: this.recording.values[value], step: this.step };
        (area === STACK ? this.stack : this.blocks.get(area))?.write(start, count, cell);
      }
    }
  }

  /** The numbers of the blocks that the program can still use, in order. @returns {number[]} */
  liveBlocks() {
    const { keepsBlocks } = this.recording;
    const reached = new Set(keepsBlocks ? this.blocks.keys() : this.stack.targets());
    for (const number of reached) {
      for (const target of this.blocks.get(number)?.targets() ?? []) reached.add(target);
    }
    return [...reached]
      .filter((number) => this.blocks.has(number))
      .sort((one, other) => one - other);
  }

  /** @returns {import("./sketch.js").Memory} */
  memory() {
    const { steps, frames, shapes } = this.recording;
    const [, , innermost, , , writes] = steps[this.step];
    const live = [frames[innermost]];
    for (const [caller] of live) if (caller !== null) live.push(frames[caller]);
    live.reverse();
    /** @type {(number: number) => Area | undefined} */
    const area = (number) => (number === STACK ? this.stack : this.blocks.get(number));
    return {
      frameCount: live.length,
      frame: (depth) => [shapes[live[depth][1]], live[depth][2]],
      length: (number) => area(number)?.length ?? 0,
      read: (number, index) => {
        const cell = area(number)?.read(index);
        return [cell?.value ?? "undefined", cell?.step === this.step];
      },
      written: (number, start, end) => area(number)?.written(start, end) ?? [],
      blocks: () => this.liveBlocks(),
      writtenBlock: () => writes.at(-1)?.[0] ?? null,
    };
  }
}

// Works out the memory at any step of the run, by replaying the writes up to it.

import { STACK } from "./data.js";

/** @typedef {import("./data.js").Run} Run */
/** @typedef {import("./data.js").Value} Value */
/** @typedef {{value: Value, step: number}} Cell A value, and the step that wrote it. */

/** More equal cells than this are kept as one stretch, so a huge array takes no room. */
const LONGEST_SPELT_OUT = 16;

/** The stack, or one heap block. */
export class Area {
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
    return cells.map(({ value }) => value[1] ?? STACK).filter((area) => area !== STACK);
  }
}

export class Replay {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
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
      const [, sp, , , blocks, writes] = this.run.steps[++this.step];
      this.stack.resize(sp);
      for (const [number, length] of blocks) {
        if (length < 0) this.blocks.delete(number);
        else this.blocks.set(number, new Area(length));
      }
      for (const [area, start, count, value] of writes) {
        const cell = { value: this.run.values[value], step: this.step };
        (area === STACK ? this.stack : this.blocks.get(area))?.write(start, count, cell);
      }
    }
  }

  /** The frames of the calls that have not returned, outermost first. */
  frames() {
    const frames = [this.run.frames[this.run.steps[this.step][2]]];
    for (const [caller] of frames) if (caller !== null) frames.push(this.run.frames[caller]);
    return frames.reverse();
  }

  /** The blocks that the program can still use, in order. @returns {[number, Area][]} */
  liveBlocks() {
    const reached = new Set(this.run.keepsBlocks ? this.blocks.keys() : this.stack.targets());
    for (const number of reached) {
      for (const target of this.blocks.get(number)?.targets() ?? []) reached.add(target);
    }
    const live = [...this.blocks].filter(([number]) => reached.has(number));
    return live.sort(([one], [other]) => one - other);
  }
}

// The user's programs, kept in the browser at every change.
//
// Whatever is opened becomes a draft of its own, so opening something never replaces other work.
// Each draft has its own key in `localStorage`, so two tabs do not write over each other's list.

import { isSameProgram, programFrom } from "./program.js";

/** @typedef {import("./program.js").Program} Program */

/**
 * @typedef {object} Draft
 * @property {string} id
 * @property {Program} program
 * @property {number} time Of the last change or opening, in milliseconds since 1970.
 * @property {boolean} isOwn False for an example that is unchanged, which is not worth keeping.
 */

/** The 1 is the format. Drafts in another would get other keys, and these would still be read. */
const DRAFT_KEY = "cmc-playground/1/draft/";
/** In `sessionStorage`, which each tab has for itself: the id of the draft that is open. */
const OPEN_KEY = "cmc-playground/1/open";
/** No browser has room for more, so it is not worth the time to try. */
const LONGEST_STORED = 5_000_000;

/**
 * A browser may forbid all storage, and may have run out of room.
 * @template T
 * @param {() => T} use
 * @returns {T | undefined}
 */
export function withStorage(use) {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** @type {(id: string) => Draft | undefined} */
function stored(id) {
  const fields = withStorage(() => JSON.parse(localStorage.getItem(DRAFT_KEY + id) ?? ""));
  if (!fields?.program) return undefined;
  const program = programFrom(fields.program);
  return { id, program, time: Number(fields.time) || 0, isOwn: fields.isOwn !== false };
}

const newId = () => `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 8)}`;

export class Drafts {
  constructor() {
    /** The drafts that the browser would not store, which last as long as the page. */
    this.unstored = /** @type {Map<string, Draft>} */ (new Map());
    /** @type {Draft | null} */
    this.current = null;
  }

  /** The latest comes first. @returns {Draft[]} */
  all() {
    const keys = withStorage(() => Object.keys(localStorage)) ?? [];
    const ids = keys
      .filter((it) => it.startsWith(DRAFT_KEY))
      .map((it) => it.slice(DRAFT_KEY.length));
    const drafts = ids.flatMap((id) => (this.unstored.has(id) ? [] : (stored(id) ?? [])));
    return [...drafts, ...this.unstored.values()].sort((one, other) => other.time - one.time);
  }

  /** The draft that this tab had open, or else the latest of any tab. @returns {Draft | undefined} */
  latest() {
    return stored(withStorage(() => sessionStorage.getItem(OPEN_KEY)) ?? "") ?? this.all()[0];
  }

  /** Whether closing the page would lose any of the user's work. */
  isAtRisk() {
    return [...this.unstored.values()].some(({ isOwn }) => isOwn);
  }

  /** @type {(program: Program, isOwn: boolean) => void} */
  open(program, isOwn) {
    const left = this.current && (stored(this.current.id) ?? this.current);
    if (left && !left.isOwn && !this.current?.isOwn) this.remove(left.id);
    const same = this.all().find((draft) => isSameProgram(draft.program, program));
    this.keep(same?.id ?? newId(), program, isOwn || Boolean(same?.isOwn));
  }

  /** Keeps a new state of the open draft. @param {Program} program */
  change(program) {
    const { id, program: old } = /** @type {Draft} */ (this.current);
    // If another tab has changed the draft meanwhile, both versions are kept.
    const other = this.unstored.has(id) ? undefined : stored(id);
    const hasClash = other !== undefined && !isSameProgram(other.program, old);
    this.keep(hasClash ? newId() : id, program, true);
  }

  /** @param {string} id */
  remove(id) {
    this.unstored.delete(id);
    withStorage(() => localStorage.removeItem(DRAFT_KEY + id));
    if (this.current?.id === id) this.current = null;
  }

  /** @type {(id: string, program: Program, isOwn: boolean) => void} */
  keep(id, program, isOwn) {
    const fields = { program, time: Date.now(), isOwn };
    this.current = { id, ...fields };
    this.unstored.set(id, this.current);
    if (program.source.length + program.input.length > LONGEST_STORED) return;
    withStorage(() => {
      localStorage.setItem(DRAFT_KEY + id, JSON.stringify(fields));
      this.unstored.delete(id);
      sessionStorage.setItem(OPEN_KEY, id);
    });
  }
}

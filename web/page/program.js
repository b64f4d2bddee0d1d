// A program with all that goes with it. This is what a link and a draft hold, so a field that
// has been released keeps its name and its meaning, and a new one has a default.

const BLANK = {
  /** Its extension gives the language. */
  name: "untitled.cm",
  source: "",
  input: "",
  arguments: "",
  extended: false,
  sanitize: false,
  optimise: false,
  strict: false,
  /** Empty for the one that the text's first line names. */
  dialect: "",
};
const LONGEST_NAME = 200;

/** The most bytes of a file, as for the command line. */
export const MOST_BYTES = 64 << 20;

/** @typedef {typeof BLANK} Program */

/**
 * Takes the fields that have the right type, and the default for the rest. So anything at all can
 * be given, from a stranger's link too.
 * @param {any} fields
 * @returns {Program}
 */
export function programFrom(fields) {
  /** @type {any} */
  const program = { ...BLANK };
  for (const [key, blank] of Object.entries(BLANK)) {
    if (typeof fields?.[key] === typeof blank) program[key] = fields[key];
    // Half of a character that takes two units cannot be passed to Rust.
    if (key === "name") program.name = program.name.slice(-LONGEST_NAME) || BLANK.name;
    if (typeof blank === "string") program[key] = program[key].toWellFormed();
  }
  program.source = program.source.replace(/\r\n?/g, "\n");
  return program;
}

/** @type {(one: Program, other: Program) => boolean} */
export const isSameProgram = (one, other) =>
  Object.entries(one).every(([key, value]) => value === other[/** @type {keyof Program} */ (key)]);

/** In lower case, and without its dot. @type {(name: string) => string} */
export const extensionOf = (name) => name.match(/.\.([^.]*)$/)?.[1].toLowerCase() ?? "";

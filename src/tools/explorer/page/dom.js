// Makes elements. Text only ever becomes a text node, so nothing in a program can be markup.

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 * @returns {HTMLElement}
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {SVGElement}
 */
export function makeSvg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** A number with its thousands set apart. @type {(number: number) => string} */
export const grouped = (number) => number.toLocaleString("en");

/**
 * Gives a control character a picture, and keeps text from turning the rest of its line round.
 * Each stays one unit long.
 * @param {string} text
 * @returns {string}
 */
export function legible(text) {
  return text.replace(/[^\P{Cc}\t\n]|\p{Bidi_Control}/gu, (character) =>
    character < " " ? String.fromCharCode(0x2400 + character.charCodeAt(0)) : "\ufffd",
  );
}

const CODE_WORDS = new RegExp(
  [
    /(?<comment>\/\/.*)/,
    /(?<text>"(?:[^"\\]|\\.)*"?)/,
    /(?<label>\b\w+:(?=\s*$)|^\s*\w+:)/,
    /(?<number>(?<![\w.])-?\d[\d.]*)/,
    /(?<identifier>\w+)/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "g",
);

/**
 * Splits one line of assembly or three-address code into words, each with its style.
 * @param {string} line
 * @param {(word: string, before: string) => boolean} isKeyword
 * @returns {import("./data.js").Token[]}
 */
export function codeWords(line, isKeyword) {
  return [...line.matchAll(CODE_WORDS)].map((match) => {
    const [kind] = Object.entries(match.groups ?? {}).find(([, text]) => text) ?? [""];
    const before = line.slice(Math.max(0, match.index - 20), match.index);
    const style = kind === "identifier" && isKeyword(match[0], before) ? "keyword" : kind;
    return [[match.index, match.index + match[0].length], kind, style];
  });
}

/** In assembly, any word but a label's name. @type {(word: string, before: string) => boolean} */
export const isMnemonic = (_, before) => !/\b(jump|jz|pusha)\s+$/i.test(before);

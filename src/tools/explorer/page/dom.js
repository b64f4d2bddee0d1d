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

/**
 * @param {string} title What it does. It is also its name, for a screen reader.
 * @param {() => void} action
 * @param {(Node | string)[]} children
 * @returns {HTMLButtonElement}
 */
export function makeButton(title, action, ...children) {
  const button = /** @type {HTMLButtonElement} */ (make("button", "", ...children));
  button.type = "button";
  button.title = title;
  button.setAttribute("aria-label", title);
  button.addEventListener("click", action);
  return button;
}

/** A picture of 16 by 16 for a button. @type {(path: string) => SVGElement} */
export const makeIcon = (path) =>
  makeSvg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, makeSvg("path", { d: path }));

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

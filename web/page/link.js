// A program in the fragment of a link, which a browser never sends to a server.
//
// The fragment is `v`, the number of the format, a colon, and the rest. In format 1 the rest is
// the program as JSON, compressed with raw DEFLATE, in base64url. A link must open in every later
// release, so any other encoding takes a new number, and this one stays readable.

import { MOST_BYTES, programFrom } from "./program.js";

/** @typedef {import("./program.js").Program} Program */

const FORMAT = 1;

/** @type {(text: string) => Uint8Array<ArrayBuffer>} */
export function fromBase64(text) {
  const characters = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = new Uint8Array(characters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
  return bytes;
}

/** @type {(bytes: Uint8Array) => string} */
function toBase64Url(bytes) {
  const characters = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(characters).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @type {(program: Program) => Promise<string>} */
export async function toFragment(program) {
  const json = new Blob([JSON.stringify(program)]).stream();
  const packed = await new Response(json.pipeThrough(new CompressionStream("deflate-raw"))).blob();
  return `#v${FORMAT}:${toBase64Url(new Uint8Array(await packed.arrayBuffer()))}`;
}

/**
 * @param {string} fragment With its `#`.
 * @returns {Promise<Program | null>} Nothing, if the fragment is not one of ours.
 * @throws An error with a message for the user, if it is one of ours that cannot be read.
 */
export async function fromFragment(fragment) {
  const [, format, rest] = fragment.match(/^#v(\d+)(?::|%3A)(.*)$/is) ?? [];
  if (format === undefined) return null;
  if (Number(format) > FORMAT) {
    throw new Error(
      "This link was made by a later release of the playground, which you need for it.",
    );
  }
  let length = 0;
  // A short link can unpack into gigabytes.
  const bounded = new TransformStream({
    transform(chunk, controller) {
      length += chunk.length;
      if (length > MOST_BYTES) controller.error(new Error("too large"));
      else controller.enqueue(chunk);
    },
  });
  try {
    const packed = new Blob([fromBase64(rest)]).stream();
    const json = packed.pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(bounded);
    return programFrom(await new Response(json).json());
  } catch {
    if (length > MOST_BYTES)
      throw new Error("This link's program is too large: the limit is 64 MiB.");
    throw new Error("This link is damaged. Perhaps its end was cut off when it was copied.");
  }
}

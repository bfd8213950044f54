// Requests to the command. Their addresses are relative, so each carries the secret.

/** The command has answered, and says no. */
export class Refusal extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** @param {string} route @param {BodyInit} [body] */
async function request(route, body) {
  const response = await fetch(`api/${route}`, body === undefined ? {} : { method: "POST", body });
  if (!response.ok) throw new Refusal(await response.text(), response.status);
  return response;
}

/** @returns {Promise<import("./types.js").Setup>} */
export async function fetchSetup() {
  return (await request("setup")).json();
}

/**
 * @param {string} route
 * @param {object} order
 * @returns {Promise<import("./types.js").State>}
 */
export async function sendOrder(route, order) {
  return (await request(route, JSON.stringify(order))).json();
}

/** @param {File} file */
export async function sendScreenshot(file) {
  await request("screenshot", file);
}

/**
 * @param {string} subject
 * @returns {Promise<import("./types.js").Frame>}
 */
export async function fetchFrame(subject) {
  const bytes = new Uint8Array(await (await request("frame", JSON.stringify({ subject }))).arrayBuffer());
  const start = bytes.indexOf("\n".charCodeAt(0)) + 1;
  /** @type {import("./types.js").Measures} */
  const measures = JSON.parse(new TextDecoder().decode(bytes.subarray(0, start)));
  const middle = start + measures.pictureBytes;
  const parts = [bytes.subarray(start, middle), bytes.subarray(middle)];
  const [picture, map] = await Promise.all(parts.map((part) => createImageBitmap(new Blob([part]))));
  return { measures, picture, map };
}

/**
 * What to tell the user of a failure.
 * @param {unknown} error
 */
export function reasonFor(error) {
  if (!(error instanceof Refusal)) return "hdrlift tune does not answer.";
  return error.message.replace(/^(?!hdrlift)[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase());
}

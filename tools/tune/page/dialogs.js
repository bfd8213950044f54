// The doctor, calibration, and the code for a phone.
import { button, byId, make, prose, refill, shape } from "./dom.js";
import { inWords } from "./labels.js";
import { order, subscribe } from "./store.js";

/** @typedef {import("./types.js").State} State */
/** @typedef {{topic: string, level: "failure" | "warning" | "ok", text: string, fix: string | null}} Check */

/** Worst first. */
const TONES = { failure: "off", warning: "warning", ok: "on" };

/** @param {string} text */
function paragraph(text, kind = "") {
  return make("p", { class: kind }, ...prose(text.replace(/^hdrlift: /gm, "").trim()));
}

/** @param {Check} check */
function checkRow({ topic, level, text, fix }) {
  const words = make("div", {}, paragraph(text), ...(fix ? [paragraph(fix, "fix")] : []));
  const dot = make("span", { class: "dot", role: "img", "aria-label": level });
  return make("div", { class: `check ${TONES[level]}`, tabindex: "0" }, dot, make("strong", {}, inWords(topic)), words);
}

/** @param {State} state */
function doctorBody({ doctor: { result } }) {
  if (!result) return [paragraph("Checking the layer, the desktop, the monitors and the driver…")];
  /** @type {Check[]} */
  let checks = [];
  try {
    checks = JSON.parse(result.output).checks;
  } catch (error) {
    return [paragraph(`The doctor did not finish. ${result.errors}`, "problem")];
  }
  const sorted = Object.keys(TONES).flatMap((level) => checks.filter((check) => check.level === level));
  return [paragraph(result.succeeded ? "Ready for HDR." : "Put right what is marked in red."), ...sorted.map(checkRow)];
}

/** @param {State} state */
function calibrationBody({ calibration: { running, result }, monitors }) {
  const steps = paragraph(
    "Three checkerboards fill the screen of the computer that runs your games, one after another. On each, step " +
      "the level with the arrow keys or a gamepad until the squares just vanish. Running games pick up the result.",
  );
  if (running) return [steps, paragraph("Calibration is open, in a window of its own.", "fix")];
  const labels = monitors.length > 0 ? monitors.map((title) => `Calibrate ${title}`) : ["Start"];
  const starts = labels.map((text, monitor) =>
    button(text, () => order("calibrate", { monitor }), { class: "primary" }));
  const outcome = result ? [paragraph(result.output + result.errors, result.succeeded ? "fix" : "problem")] : [];
  return [steps, ...outcome, ...starts];
}

/** @param {{address: string, code: string[]}} phone */
function phoneBody({ address, code }) {
  const squares = code.flatMap((row, y) => [...row].map((cell, x) => (cell === "#" ? `M${x} ${y}h1v1h-1z` : "")));
  const box = { class: "qr", viewBox: `0 0 ${code.length} ${code.length}`, role: "img", "aria-label": "QR code" };
  return [
    shape("svg", box, shape("path", { d: squares.join("") })),
    paragraph(`Scan it with a phone on the same network, or open \`${address}\``),
    paragraph("The page is open to your network. Whoever has that address can see the game and tune it.", "fix"),
  ];
}

/** @param {import("./types.js").Setup} setup */
export function startDialogs({ phone }) {
  const dialog = /** @type {HTMLDialogElement} */ (byId("dialog"));
  /** @type {State | null} */
  let state = null;
  /** @type {(state: State) => Element[]} */
  let body = () => [];

  function fill() {
    const now = state;
    const title = byId("dialog-title").textContent;
    if (now) refill(byId("dialog-body"), [title, now.doctor, now.calibration, now.monitors], () => body(now));
  }

  /** @param {string} title @param {typeof body} nextBody */
  function open(title, nextBody) {
    byId("dialog-title").textContent = title;
    body = nextBody;
    fill();
    dialog.showModal();
  }

  subscribe((_, next) => {
    state = next;
    fill();
  });
  byId("close-dialog").addEventListener("click", () => dialog.close());
  byId("open-calibration").addEventListener("click", () => open("Calibrate the display", calibrationBody));
  byId("open-doctor").addEventListener("click", () => {
    order("doctor");
    open("Doctor", doctorBody);
  });
  byId("quit").addEventListener("click", () => order("quit"));
  if (!phone) return;
  const openPhone = () => open("Tune from a phone", () => phoneBody(phone));
  byId("open-phone").hidden = false;
  byId("open-phone").addEventListener("click", openPhone);
  if (location.hostname === "127.0.0.1") openPhone();
}

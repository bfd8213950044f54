// The live picture. Frames are asked for only while it is on screen, and not paused.
import { fetchFrame, reasonFor } from "./api.js";
import { drawCurve, drawHistogram } from "./charts.js";
import { byId, prose } from "./dom.js";
import { subscribe } from "./store.js";

/** @typedef {import("./types.js").Subject} Subject */

/** Between two frames of a game the page rests this long, or this many times as long as the last one took. */
const LEAST_REST_MS = 700;
const REST_FACTOR = 3;
const MOST_REST_MS = 5000;

/** @type {Subject | null} */
let subject = null;
/** @type {import("./types.js").Frame | null} */
let frame = null;
/** All that the picture depends on, apart from the game's own motion. */
let inputs = "";
let drawnInputs = "";
let hasScreenshot = false;
let isPaused = false;
let isMapLarge = false;
/** @type {Set<Element>} */
const partsInView = new Set();
let wake = () => {};

/**
 * Whether hdrlift sees the frames of this game.
 * @param {Subject} one
 */
export function isLive({ mode }) {
  return mode !== "" && mode !== "untouched";
}

/** @param {string} id @param {ImageBitmap} bitmap */
function paint(id, bitmap) {
  const canvas = /** @type {HTMLCanvasElement} */ (byId(id));
  canvas.width = bitmap.width;
  canvas.height = bitmap.height;
  const context = canvas.getContext("2d");
  if (context) context.drawImage(bitmap, 0, 0);
}

function draw() {
  byId("shot").hidden = !frame;
  byId("no-picture").hidden = !!frame;
  byId("charts").hidden = !frame;
  byId("stage").classList.toggle("empty", !frame);
  byId("stage-note").textContent = "";
  if (!frame || !subject) return;
  const { measures, picture, map } = frame;
  byId("shot").style.setProperty("--aspect", `${picture.width / picture.height}`);
  byId("halves").hidden = !measures.split || isMapLarge;
  byId("stage-note").textContent = `${isLive(subject) ? "Live" : "Screenshot"}. Drag on it to mark a part as HUD.`;
  paint("picture", isMapLarge ? map : picture);
  paint("nits-map", map);
  drawHistogram(measures);
  drawCurve(measures, subject.learnedCurve);
}

/** @param {import("./types.js").Frame | null} next */
function show(next) {
  if (frame) for (const bitmap of [frame.picture, frame.map]) bitmap.close();
  frame = next;
  draw();
}

/** @param {string} title @param {string} text */
function showNoPicture(title, text) {
  byId("no-picture-title").textContent = title;
  byId("no-picture-text").replaceChildren(...prose(text));
  show(null);
}

/** @param {Subject} asked */
async function refresh(asked) {
  drawnInputs = inputs;
  const isStillChosen = () => subject && subject.id === asked.id && (isLive(subject) || hasScreenshot);
  try {
    const next = await fetchFrame(asked.id);
    if (isStillChosen()) show(next);
  } catch (error) {
    if (!isStillChosen()) return;
    // A game that stops drawing in the background leaves its last frame, which is better than none.
    if (frame && isLive(asked)) byId("stage-note").textContent = reasonFor(error);
    else showNoPicture("No picture", reasonFor(error));
  }
}

async function keepRefreshing() {
  for (;;) {
    // A window behind a full-screen game may not count as hidden, but the browser stops drawing it.
    await new Promise(requestAnimationFrame);
    const started = performance.now();
    if (subject && partsInView.size > 0) {
      const hasChanged = inputs !== drawnInputs;
      if (isLive(subject) ? hasChanged || !isPaused : hasChanged && hasScreenshot) {
        await refresh(subject);
        if (inputs !== drawnInputs) continue;
      }
    }
    await new Promise((resolve) => {
      wake = () => resolve(null);
      const rest = REST_FACTOR * (performance.now() - started);
      setTimeout(resolve, Math.min(Math.max(rest, LEAST_REST_MS), MOST_REST_MS));
    });
  }
}

/** @param {Subject} next @param {import("./types.js").State} state */
function follow(next, { screenshots }) {
  const isOtherPicture = !subject || subject.id !== next.id || isLive(subject) !== isLive(next);
  subject = next;
  hasScreenshot = screenshots > 0;
  byId("pause").hidden = !isLive(next);
  byId("choose-screenshot").hidden = isLive(next);
  if (!isLive(next) && !hasScreenshot) {
    showNoPicture("Drop a screenshot here", "Tune on it, and save. A game that runs in HDR shows here live.");
  } else if (isOtherPicture) {
    showNoPicture("Waiting for the picture", "");
  }
  const values = Object.values(next.values).map(({ value, derived }) => value || derived);
  const nextInputs = JSON.stringify([next.id, next.mode, screenshots, values]);
  if (nextInputs === inputs) return;
  inputs = nextInputs;
  wake();
}

export function startStage() {
  byId("pause").addEventListener("click", () => {
    isPaused = !isPaused;
    byId("pause").textContent = isPaused ? "Resume" : "Pause";
  });
  byId("enlarge-map").addEventListener("click", () => {
    isMapLarge = !isMapLarge;
    byId("enlarge-map").setAttribute("aria-pressed", String(isMapLarge));
    byId("enlarge-map").textContent = isMapLarge ? "Show the picture" : "Enlarge";
    draw();
  });
  window.addEventListener("resize", draw);
  const observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) partsInView[isIntersecting ? "add" : "delete"](target);
    wake();
  });
  for (const id of ["stage", "charts"]) observer.observe(byId(id));
  subscribe(follow);
  keepRefreshing();
}

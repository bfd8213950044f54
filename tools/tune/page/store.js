// What the command last said, and the orders on their way to it.
import { Refusal, reasonFor, sendOrder } from "./api.js";
import { byId, prose, toast } from "./dom.js";

/** @typedef {import("./types.js").State} State */
/** @typedef {import("./types.js").Subject} Subject */
/** @typedef {{subject: string, values?: Record<string, string>, continues?: boolean}} Order */

export const ALL_GAMES = "all";
const POLL_MS = 1000;

/** @type {((subject: Subject, state: State) => void)[]} */
const listeners = [];
/** @type {{route: string, order: Order}[]} The first has been sent. */
const queue = [];
/** @type {Subject | null} */
let shown = null;
/** @type {Set<string>} */
let seenRunning = new Set();
let selected = ALL_GAMES;
let ordersGiven = 0;

/** @param {(subject: Subject, state: State) => void} listener */
export function subscribe(listener) {
  listeners.push(listener);
}

/**
 * The value of a key, as it was last shown.
 * @param {string} name
 */
export function currentValue(name) {
  return shown ? shown.values[name].value : "";
}

/** @param {string} text Empty when all is well. */
function showOffline(text) {
  byId("offline").replaceChildren(...prose(text));
  byId("offline").hidden = !text;
  for (const part of document.querySelectorAll("main, footer, #games, #tools")) part.toggleAttribute("hidden", !!text);
}

/**
 * Goes to a game that has just started, and from one that has ended to its file.
 * @param {State} state
 */
function subjectToShow({ subject, subjects }) {
  const running = subjects.filter((one) => one.running && one.facts);
  const started = running.find((one) => !seenRunning.has(one.id));
  seenRunning = new Set(running.map((one) => one.id));
  if (started && !(subject && (subject.mode || subject.unsaved.length > 0))) return started.id;
  if (subject && subjects.some((one) => one.id === subject.id)) return subject.id;
  const sameFile = subjects.find((one) => shown && one.file === shown.file);
  return sameFile ? sameFile.id : (running[0] || { id: ALL_GAMES }).id;
}

/** @param {State} state */
function publish(state) {
  const wanted = subjectToShow(state);
  if (!state.subject || wanted !== state.subject.id) {
    select(wanted);
    return;
  }
  shown = state.subject;
  showOffline("");
  for (const listener of listeners) listener(shown, state);
}

async function poll() {
  const ordersBefore = ordersGiven;
  try {
    const state = await sendOrder("state", { subject: selected });
    // What was asked before an order would put a slider back.
    if (ordersGiven === ordersBefore && queue.length === 0) publish(state);
  } catch (error) {
    const reason = error instanceof Refusal ? reasonFor(error) : "hdrlift tune has ended";
    showOffline(`${reason}. Start it again from the desktop's menu, or with \`hdrlift tune\`.`);
  }
}

async function sendQueue() {
  while (queue.length > 0) {
    /** @type {State | null} */
    let state = null;
    try {
      state = await sendOrder(queue[0].route, queue[0].order);
      if (state.message) toast(state.message, "on");
    } catch (error) {
      toast(reasonFor(error), "off");
    }
    queue.shift();
    if (queue.length > 0) continue;
    if (state && state.subject && state.subject.id === selected) publish(state);
    else poll();
    return;
  }
}

/**
 * Orders are sent one at a time, so that they arrive as they were given.
 * @param {string} route
 * @param {object} fields
 */
export function order(route, fields = {}) {
  ordersGiven += 1;
  queue.push({ route, order: { subject: selected, ...fields } });
  if (queue.length === 1) sendQueue();
}

/**
 * @param {Record<string, string>} values
 * @param {boolean} continues Whether it is the same gesture as the change before.
 */
export function set(values, continues = false) {
  // A slider moves faster than a game answers, and only its last place matters.
  const waiting = queue.length > 1 ? queue[queue.length - 1].order : null;
  if (continues && waiting && waiting.values && Object.keys(waiting.values).join() === Object.keys(values).join()) {
    waiting.values = values;
  } else {
    order("set", { values, continues });
  }
}

/** @param {string} id */
export function select(id) {
  selected = id;
  ordersGiven += 1;
  poll();
}

/** Asks for the state every second, and only once a minute while the page is hidden. */
export async function keepPolling() {
  for (;;) {
    await poll();
    await new Promise((resolve) => {
      setTimeout(resolve, document.hidden ? 60 * POLL_MS : POLL_MS);
      document.onvisibilitychange = resolve;
    });
  }
}

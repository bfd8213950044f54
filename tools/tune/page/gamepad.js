// Works the page with a gamepad, by the standard mapping of the W3C Gamepad specification.
import { byId, isUsable } from "./dom.js";
import { stepGame } from "./games.js";
import { toggleComparison } from "./settings.js";

const STICK_THRESHOLD = 0.6;
const FIRST_REPEAT_MS = 400;
const REPEAT_MS = 90;
/** Fields of text are left out: a number has its slider too. */
const REACHABLE = "button, summary, select, input[type=range], [tabindex]";

function openDialog() {
  return /** @type {HTMLDialogElement | null} */ (document.querySelector("dialog[open]"));
}

/** @param {Element | null | undefined} element */
function focus(element) {
  if (!(element instanceof HTMLElement)) return;
  element.focus({ preventScroll: true });
  element.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** @param {Element} scope */
function reachableIn(scope) {
  return [...scope.querySelectorAll(REACHABLE)].filter((one) => one.getClientRects().length > 0 && isUsable(one));
}

/**
 * Left and right go by the order of the page, so that every control can be reached.
 * @param {number} step
 */
function moveSideways(step) {
  const current = document.activeElement;
  const all = [...(openDialog() || document.body).querySelectorAll(REACHABLE)];
  const reachable = new Set(reachableIn(document.body));
  const ahead = step > 0 ? all : all.reverse();
  focus(ahead.slice(ahead.findIndex((one) => one === current) + 1).find((one) => reachable.has(one)));
}

/**
 * Up and down go to the nearest control that way on the screen.
 * @param {number} step
 */
function moveUpright(step) {
  const current = document.activeElement;
  if (!current) return;
  const from = current.getBoundingClientRect();
  const distance = (/** @type {Element} */ other) => {
    const to = other.getBoundingClientRect();
    const ahead = step > 0 ? to.top - from.bottom : from.top - to.bottom;
    const aside = Math.max(to.left - from.right, from.left - to.right, 0);
    return ahead < -2 ? Infinity : ahead + aside + Math.abs(to.left - from.left) / 100;
  };
  // The bar at the bottom floats over the page, and would be in the way at every screenful.
  const others = reachableIn(openDialog() || document.body).filter((one) => !one.closest("footer"));
  focus(others.filter((one) => distance(one) < Infinity).sort((one, other) => distance(one) - distance(other))[0]);
}

/** @param {number} step */
function adjust(step) {
  const current = document.activeElement;
  if (current instanceof HTMLInputElement && current.type === "range") {
    current.stepUp(step);
  } else if (current instanceof HTMLSelectElement) {
    current.selectedIndex = Math.min(Math.max(current.selectedIndex + step, 0), current.length - 1);
  } else {
    moveSideways(step);
    return;
  }
  for (const type of ["input", "change"]) current.dispatchEvent(new Event(type));
}

/** A slider or a menu keeps left and right for itself, so there this goes on to the next control. */
function choose() {
  const current = document.activeElement;
  if (current instanceof HTMLElement && current.matches("button, summary")) current.click();
  else moveSideways(1);
}

function goBack() {
  const dialog = openDialog();
  if (dialog) dialog.close();
  else focus(byId("quick").querySelector("[aria-pressed=true]"));
}

/** @type {{button: number, axis?: number, sign?: number, act: () => void}[]} Those with an axis repeat. */
const BINDINGS = [
  { button: 0, act: choose },
  { button: 1, act: goBack },
  { button: 2, act: toggleComparison },
  { button: 3, act: () => focus(byId(byId("save").hidden ? "save-all" : "save")) },
  { button: 4, act: () => stepGame(-1) },
  { button: 5, act: () => stepGame(1) },
  { button: 12, axis: 1, sign: -1, act: () => moveUpright(-1) },
  { button: 13, axis: 1, sign: 1, act: () => moveUpright(1) },
  { button: 14, axis: 0, sign: -1, act: () => adjust(-1) },
  { button: 15, axis: 0, sign: 1, act: () => adjust(1) },
];

/** @param {Gamepad | null} pad @param {typeof BINDINGS[number]} binding */
function isDown(pad, { button, axis, sign = 0 }) {
  if (!pad) return false;
  const isPressed = button < pad.buttons.length && pad.buttons[button].pressed;
  return isPressed || (axis !== undefined && pad.axes[axis] * sign > STICK_THRESHOLD);
}

/** @type {Map<typeof BINDINGS[number], number>} When each binding that is held acts next. */
const held = new Map();
let isReading = false;

/** @param {number} now */
function read(now) {
  const pads = [...navigator.getGamepads()];
  for (const binding of BINDINGS) {
    const due = held.get(binding);
    if (!pads.some((pad) => isDown(pad, binding))) {
      held.delete(binding);
    } else if (!document.hasFocus()) {
      // The same gamepad is playing the game.
      held.set(binding, Infinity);
    } else if (due === undefined || now >= due) {
      const wait = due === undefined ? FIRST_REPEAT_MS : REPEAT_MS;
      held.set(binding, binding.axis === undefined ? Infinity : now + wait);
      document.body.classList.add("with-pad");
      const needsFocus = binding.axis !== undefined || binding.act === choose;
      if (needsFocus && document.activeElement === document.body) goBack();
      else binding.act();
    }
  }
  isReading = pads.some(Boolean);
  byId("pad-hints").hidden = !isReading;
  if (isReading) requestAnimationFrame(read);
}

export function startGamepad() {
  window.addEventListener("gamepadconnected", () => isReading || read(performance.now()));
  document.addEventListener("pointerdown", () => document.body.classList.remove("with-pad"));
}

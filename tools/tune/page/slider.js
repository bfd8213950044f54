// Sliders, and the control of a key that is a number.
import { make } from "./dom.js";
import { keyLabel, unitOf } from "./labels.js";
import { set } from "./store.js";

/** Presses of a key this close together are undone as one. */
const GESTURE_MS = 600;
const LOG_STEPS = 120;

/**
 * @typedef {object} Scale
 * @property {number} min
 * @property {number} max
 * @property {number} step
 * @property {(place: number) => number} valueAt
 * @property {(value: number) => number} placeOf
 */

/** @param {number} min @param {number} max @param {number} step @returns {Scale} */
export function evenScale(min, max, step) {
  return { min, max, step, valueAt: (place) => place, placeOf: (value) => value };
}

/**
 * About sixty round steps, or logarithmic ones for a range as wide as that of nits.
 * @param {import("./types.js").Key} key
 */
function scaleFor({ min, max, kind }) {
  if (min > 0 && max / min >= 50) {
    const span = Math.log(max / min);
    const digits = (/** @type {number} */ value) => Number(value.toPrecision(2));
    return {
      ...evenScale(0, LOG_STEPS, 1),
      valueAt: (/** @type {number} */ place) => {
        const value = digits(min * Math.exp((span * place) / LOG_STEPS));
        return Math.min(Math.max(kind === "integer" ? Math.round(value) : value, min), max);
      },
      placeOf: (/** @type {number} */ value) => (LOG_STEPS * Math.log(value / min)) / span,
    };
  }
  const rough = (max - min) / 61;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Number((power * ([1, 2, 5].find((factor) => factor * power >= rough) || 10)).toPrecision(1));
  return evenScale(min, max, kind === "integer" ? Math.ceil(step) : step);
}

/**
 * @param {string} label
 * @param {Scale} scale
 * @param {(value: number, continues: boolean) => void} move
 */
export function slider(label, scale, move) {
  const { min, max, step } = scale;
  const element = make("input", { type: "range", min: `${min}`, max: `${max}`, step: `${step}`, "aria-label": label });
  const value = () => scale.valueAt(element.valueAsNumber);
  const paint = () => {
    element.style.setProperty("--filled", `${(100 * (element.valueAsNumber - min)) / (max - min)}%`);
    element.setAttribute("aria-valuetext", `${value()}`);
  };
  let isHeld = false;
  let movedAt = -Infinity;
  element.addEventListener("input", () => {
    paint();
    move(value(), isHeld || performance.now() - movedAt < GESTURE_MS);
    isHeld = true;
    movedAt = performance.now();
  });
  for (const type of ["change", "pointerup", "blur"]) element.addEventListener(type, () => (isHeld = false));

  /** @param {number} wanted */
  function show(wanted) {
    // Two places may round to one value, and the slider must still get past both.
    if (value() !== wanted) element.valueAsNumber = scale.placeOf(wanted);
    paint();
  }
  return { element, show };
}

/**
 * A field that sends its text on Enter or when it is left, and is not overwritten while it is typed in.
 * @param {string} name
 * @param {Record<string, string>} attributes
 */
export function field(name, attributes) {
  const element = make("input", { type: "text", spellcheck: "false", "aria-label": keyLabel(name), ...attributes });
  let isTypedIn = false;
  element.addEventListener("input", () => (isTypedIn = true));
  element.addEventListener("blur", () => (isTypedIn = false));
  element.addEventListener("change", () => {
    isTypedIn = false;
    set({ [name]: element.value });
  });

  /** @param {string} text */
  function show(text) {
    if (!isTypedIn && element.value !== text) element.value = text;
  }
  return { element, show };
}

/**
 * @param {import("./types.js").Key} key
 * @returns {import("./types.js").Control}
 */
export function numberControl(key) {
  const typed = field(key.name, key.min < 0 ? {} : { inputmode: "decimal" });
  const slid = slider(keyLabel(key.name), scaleFor(key), (value, continues) => {
    typed.show(`${value}`);
    set({ [key.name]: `${value}` }, continues);
  });
  const unit = make("span", { class: "unit" }, unitOf(key.name));
  return {
    element: make("div", { class: "slider" }, slid.element, typed.element, unit),
    show({ value, derived }) {
      typed.show(value);
      typed.element.placeholder = derived === null ? "auto" : `${Number(derived.toPrecision(4))}`;
      slid.show(Number(value || (derived === null ? key.example : derived)));
    },
  };
}

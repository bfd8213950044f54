// Rectangles of the screen: marked by a drag on the picture, or set with sliders.
import { button, byId, make, refill } from "./dom.js";
import { evenScale, slider } from "./slider.js";
import { currentValue, set, subscribe } from "./store.js";

const HUD_KEY = "expand.hud_rects";
const SIDES = ["Left", "Top", "Width", "Height"];
/** A shorter drag is a click. */
const LEAST_PIXELS = 6;

/**
 * Each is x, y, width and height, in fractions of the screen.
 * @param {string} name
 * @returns {number[][]}
 */
function areasOf(name) {
  return JSON.parse(currentValue(name));
}

/** @param {string} name @param {number[][]} areas */
function setAreas(name, areas, continues = false) {
  set({ [name]: JSON.stringify(areas) }, continues);
}

/** @param {string} name @param {number} index @param {string} label @param {Record<string, string>} attributes */
function removeButton(name, index, label, attributes) {
  const remove = () => setAreas(name, areasOf(name).filter((_, other) => other !== index));
  return button(label, remove, { "aria-label": `Remove area ${index + 1}`, ...attributes });
}

/** @param {HTMLElement} mark @param {number[]} area */
function place(mark, area) {
  const [left, top, width, height] = area.map((part) => `${100 * part}%`);
  Object.assign(mark.style, { left, top, width, height });
  return mark;
}

/** Draws the HUD's areas over the picture, and adds one for each drag. */
export function startMarking() {
  const layer = byId("marks");
  const draft = make("div", { class: "mark" });
  /** @type {PointerEvent | null} */
  let start = null;

  /** @param {PointerEvent} from @param {PointerEvent} to */
  function areaBetween(from, to) {
    const box = layer.getBoundingClientRect();
    const inside = (/** @type {number} */ part) => Math.min(Math.max(part, 0), 1);
    const xs = [from, to].map((event) => inside((event.clientX - box.left) / box.width));
    const ys = [from, to].map((event) => inside((event.clientY - box.top) / box.height));
    const area = [Math.min(...xs), Math.min(...ys), Math.abs(xs[1] - xs[0]), Math.abs(ys[1] - ys[0])];
    return area.map((part) => Number(part.toFixed(3)));
  }

  layer.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || event.target instanceof HTMLButtonElement) return;
    start = event;
    layer.setPointerCapture(event.pointerId);
  });
  layer.addEventListener("pointermove", (event) => {
    if (start) layer.append(place(draft, areaBetween(start, event)));
  });
  layer.addEventListener("pointerup", (event) => {
    if (!start) return;
    const pixels = Math.min(Math.abs(event.clientX - start.clientX), Math.abs(event.clientY - start.clientY));
    if (pixels >= LEAST_PIXELS) setAreas(HUD_KEY, [...areasOf(HUD_KEY), areaBetween(start, event)]);
  });
  layer.addEventListener("lostpointercapture", () => {
    start = null;
    draft.remove();
  });

  subscribe(() => {
    const areas = areasOf(HUD_KEY);
    refill(layer, areas, () =>
      areas.map((area, index) => place(make("div", { class: "mark" }, removeButton(HUD_KEY, index, "×", {})), area)));
  });
}

/**
 * @param {import("./types.js").Key} key
 * @returns {import("./types.js").Control}
 */
export function areasControl({ name, example }) {
  const element = make("div", { class: "areas" });
  /** @type {ReturnType<slider>[][]} */
  let sliders = [];

  /** @param {number} index @param {number} side */
  function sliderFor(index, side) {
    return slider(`${SIDES[side]} of area ${index + 1}`, evenScale(0, 1, 0.01), (value, continues) => {
      const areas = areasOf(name);
      areas[index][side] = value;
      setAreas(name, areas, continues);
    });
  }

  /** @param {number[][]} areas */
  function build(areas) {
    sliders = areas.map((area, index) => area.map((_, side) => sliderFor(index, side)));
    const boxes = sliders.map((four, index) => {
      const labels = four.map((one, side) => make("label", {}, make("span", {}, SIDES[side]), one.element));
      const remove = removeButton(name, index, "Remove", { class: "link" });
      return make("div", { class: "area" }, make("span", {}, `Area ${index + 1}`), remove, ...labels);
    });
    return [...boxes, button("Add an area", () => setAreas(name, [...areasOf(name), ...JSON.parse(example)]))];
  }

  return {
    element,
    show() {
      const areas = areasOf(name);
      refill(element, areas.length, () => build(areas));
      areas.forEach((area, index) => area.forEach((value, side) => sliders[index][side].show(value)));
    },
  };
}

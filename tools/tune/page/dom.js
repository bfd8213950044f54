// Making elements. Text only ever becomes a text node, and the page's policy forbids parsing it as HTML.

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {string} label @param {() => void} press @param {Record<string, string>} attributes */
export function button(label, press, attributes = {}) {
  const element = make("button", attributes, label);
  element.addEventListener("click", press);
  return element;
}

/**
 * Sets what is between backticks as code.
 * @param {string} text
 */
export function prose(text) {
  return text.split("`").map((part, index) => (index % 2 ? make("code", {}, part) : part));
}

/**
 * Unlike `disabled`, this lets a button keep the focus.
 * @param {Element} element
 * @param {boolean} usable
 */
export function setUsable(element, usable) {
  element.setAttribute("aria-disabled", String(!usable));
}

/** @param {Element} element */
export function isUsable(element) {
  return element.getAttribute("aria-disabled") !== "true";
}

/** @type {WeakMap<Element, string>} */
const shownData = new WeakMap();

/**
 * Fills an element anew only when its data has changed, and gives the focus back to the control in its place.
 * @param {Element} element
 * @param {unknown} data
 * @param {() => (Node | string)[]} build
 */
export function refill(element, data, build) {
  const text = JSON.stringify(data);
  if (shownData.get(element) === text) return;
  shownData.set(element, text);
  const controls = () => /** @type {HTMLElement[]} */ ([...element.querySelectorAll("button, input")]);
  const focused = controls().findIndex((control) => control === document.activeElement);
  element.replaceChildren(...build());
  const after = controls();
  if (focused >= 0 && after.length > 0) after[Math.min(focused, after.length - 1)].focus({ preventScroll: true });
}

let toastTimer = 0;

/** @param {string} text @param {"on" | "off" | "idle"} tone */
export function toast(text, tone) {
  const element = byId("toast");
  element.replaceChildren(...prose(text));
  element.className = tone;
  element.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (element.hidden = true), 3000 + 40 * text.length);
}

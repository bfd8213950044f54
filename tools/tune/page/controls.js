// The control that suits each kind of key, and the row around it.
import { areasControl } from "./areas.js";
import { button, isUsable, make, prose, refill, setUsable } from "./dom.js";
import { inWords, keyLabel } from "./labels.js";
import { field, numberControl } from "./slider.js";
import { order, set, subscribe } from "./store.js";

/** @typedef {import("./types.js").Control} Control */
/** @typedef {import("./types.js").Key} Key */

const MOST_BUTTONS = 4;

/**
 * A row of buttons, of which one is down.
 * @param {string} label
 * @param {string[][]} options Each is a value and its label.
 * @param {(value: string) => void} choose
 * @returns {Control}
 */
export function buttonsControl(label, options, choose) {
  const buttons = options.map(([value, text]) => button(text, () => choose(value), { value }));
  return {
    element: make("div", { class: "choices", role: "group", "aria-label": label }, ...buttons),
    show({ value }) {
      for (const one of buttons) one.setAttribute("aria-pressed", String(one.value === value));
    },
  };
}

/**
 * @param {Key} key
 * @param {(state: import("./types.js").State, value: string) => string[][]} optionsIn
 * @returns {Control}
 */
function menuControl({ name }, optionsIn) {
  const element = make("select", { "aria-label": keyLabel(name) });
  element.addEventListener("change", () => set({ [name]: element.value }));
  return {
    element,
    show({ value }, state) {
      const options = optionsIn(state, value);
      refill(element, options, () => options.map(([one, text]) => make("option", { value: one }, text)));
      if (element.value !== value) element.value = value;
    },
  };
}

/** @param {Key} key @returns {Control} */
function textControl({ name, example, lock }) {
  const typed = field(name, lock ? { disabled: "", placeholder: "not set" } : { placeholder: `such as ${example}` });
  return { element: typed.element, show: ({ value }) => typed.show(value) };
}

/** @param {Key} key @param {string} folder Of the user's settings. @returns {Control} */
export function controlFor(key, folder) {
  const choose = (/** @type {string} */ value) => set({ [key.name]: value });
  const choices = key.choices.map((choice) => [choice, inWords(choice)]);
  switch (key.lock ? "text" : key.kind) {
    case "flag":
      return buttonsControl(keyLabel(key.name), [["false", "Off"], ["true", "On"]], choose);
    case "number":
    case "integer":
      return numberControl(key);
    case "choice":
      if (choices.length > MOST_BUTTONS) return menuControl(key, () => choices);
      return buttonsControl(keyLabel(key.name), choices, choose);
    case "path":
      return menuControl(key, ({ files }, value) =>
        [...new Set(["", value, ...files])].map((file) => [file, file.replace(`${folder}/`, "") || "None"]));
    case "rects":
      return areasControl(key);
    default:
      return textControl(key);
  }
}

/**
 * A key's name, its help, and what limits it here.
 * @param {Key} key
 * @param {string} folder
 */
export function helpFor(key, folder) {
  const limit = key.lock || (key.kind === "path" ? `Files in ${folder} are offered here.` : "");
  return make("p", { class: "help" }, ...prose(`${key.help} ${limit}`), make("code", { class: "name" }, key.name));
}

/**
 * A control with its label, its source and a reset. It keeps itself up to date.
 * @param {Key} key
 * @param {Control} control
 */
export function settingRow({ name, help }, control) {
  const source = make("span", { class: "source" });
  const reset = button("Reset", () => isUsable(reset) && order("reset", { key: name }), {
    class: "link",
    "aria-label": `Reset ${keyLabel(name)}`,
  });
  subscribe((subject, state) => {
    const setting = subject.values[name];
    control.show(setting, state);
    refill(source, setting.source, () => [setting.source]);
    source.title = setting.source;
    source.classList.toggle("changed", subject.unsaved.includes(name));
    setUsable(reset, setting.canReset);
    reset.tabIndex = setting.canReset ? 0 : -1;
  });
  const head = make("div", { class: "setting-head" }, make("strong", { title: help }, keyLabel(name)), source, reset);
  return make("div", { class: "setting", "data-key": name }, head, control.element);
}

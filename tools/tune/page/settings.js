// The few controls that matter, and below them every key of the table.
import { buttonsControl, controlFor, helpFor, settingRow } from "./controls.js";
import { byId, make } from "./dom.js";
import { inWords, keyLabel, sectionLabel, sectionOf } from "./labels.js";
import { currentValue, set, subscribe } from "./store.js";

/** @typedef {import("./types.js").Setup} Setup */

const PRESET = "expand.preset";
const STRENGTH = "expand.strength";
const VIEW = "output.view";
const MAIN_KEYS = [PRESET, STRENGTH, "display.white_nits", "display.peak_nits", "expand.hud_brightness"];

export function toggleComparison() {
  set({ [VIEW]: currentValue(VIEW) === "split" ? "picture" : "split" });
}

/**
 * A strength that is set would win over the preset, which would then seem to do nothing.
 * @param {string} preset
 */
function choosePreset(preset) {
  set(currentValue(STRENGTH) ? { [PRESET]: preset, [STRENGTH]: "" } : { [PRESET]: preset });
}

function comparisonRow() {
  const views = [["picture", "After"], ["split", "Before and after"]];
  const control = buttonsControl("Before and after", views, (view) => set({ [VIEW]: view }));
  control.element.id = "compare";
  subscribe((subject, state) => control.show(subject.values[VIEW], state));
  return control.element;
}

/** @param {Setup} setup */
export function startMainControls({ keys, folder }) {
  for (const key of MAIN_KEYS.flatMap((name) => keys.filter((one) => one.name === name))) {
    const presets = key.choices.map((choice) => [choice, inWords(choice)]);
    const control = key.name === PRESET ? buttonsControl("Preset", presets, choosePreset) : controlFor(key, folder);
    const row = settingRow(key, control);
    // A game with HDR of its own is not expanded.
    subscribe(({ mode }) => row.classList.toggle("unused", mode === "tonemap" && sectionOf(key.name) === "expand"));
    byId("quick").append(row);
  }
  byId("quick").append(comparisonRow());
}

/** @param {Setup} setup */
export function startAllSettings({ keys, folder }) {
  const search = /** @type {HTMLInputElement} */ (byId("search"));
  for (const section of new Set(keys.map((key) => sectionOf(key.name)))) {
    const own = keys.filter((key) => sectionOf(key.name) === section);
    const rows = own.map((key) => settingRow(key, controlFor(key, folder)));
    rows.forEach((row, index) => row.append(helpFor(own[index], folder)));
    const title = make("h3", {}, sectionLabel(section));
    const card = make("section", { class: "card" }, title, make("div", { class: "rows" }, ...rows));
    search.addEventListener("input", () => {
      const wanted = search.value.trim().toLowerCase();
      own.forEach(({ name, help }, index) => {
        rows[index].hidden = !`${keyLabel(name)} ${name} ${help}`.toLowerCase().includes(wanted);
      });
      card.hidden = rows.every((row) => row.hidden);
    });
    byId("sections").append(card);
  }
}

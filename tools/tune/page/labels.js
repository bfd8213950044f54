// Names for people. A key or a section that is not named here gets one made from its own.

/** @type {Record<string, string>} */
const KEYS = {
  enabled: "hdrlift",
  "display.white_nits": "White",
  "expand.hud_rects": "HUD areas",
  "expand.hud_nits": "HUD white",
  "expand.scene_color": "Scene colour",
  "expand.highlight_nits": "Highlight cap",
  "expand.scene": "Scene buffer",
  "output.scrgb_nits": "scRGB unit",
};

/** @type {Record<string, string>} */
const SECTIONS = { "": "General", expand: "SDR games", tonemap: "HDR games", grade: "Grading" };

/** @type {Record<string, string>} By the last word of a key's name. */
const UNITS = { nits: "nits", stops: "EV", seconds: "s", brightness: "×" };

/** Words that the table of keys has in lower case, and without their dots and spaces. */
const SPELLINGS = new Map(
  ["ACES", "AgX", "BT.1886", "BT.2390", "BT.2446A", "EDID", "Gamma 2.2", "HDR", "HDR10", "HGiG", "HUD", "LUT", "scRGB",
    "SDR", "sRGB"].map((word) => [word.toLowerCase().replace(/\W/g, ""), word]),
);

/** @param {string} name Such as "protect_hud". */
export function inWords(name) {
  const spell = (/** @type {string} */ word, /** @type {number} */ index) =>
    SPELLINGS.get(word) || (index > 0 ? word : word.charAt(0).toUpperCase() + word.slice(1));
  return name.split("_").map(spell).join(" ");
}

/** @param {string} name */
export function sectionOf(name) {
  return name.slice(0, Math.max(name.indexOf("."), 0));
}

/** @param {string} section */
export function sectionLabel(section) {
  return SECTIONS[section] || inWords(section);
}

/** @param {string} name */
export function keyLabel(name) {
  return KEYS[name] || inWords(name.slice(name.indexOf(".") + 1).replace(/_(nits|stops|seconds)$/, ""));
}

/** @param {string} name */
export function unitOf(name) {
  return UNITS[name.slice(name.lastIndexOf("_") + 1)] || "";
}

// Names for people. A key or a section that is not named here gets one made from its own.

/** @type {Record<string, string>} */
const KEYS = {
  enabled: "hdrlift",
  "display.white_nits": "White",
  "expand.hud_rects": "HUD areas",
  "expand.highlight_nits": "Highlight cap",
  "expand.scene": "Scene buffer",
};

/** @type {Record<string, string>} */
const SECTIONS = { "": "General", expand: "SDR games", tonemap: "HDR games", grade: "Grading" };

/** @type {Record<string, string>} By the last word of a key's name. */
const UNITS = { nits: "nits", stops: "EV", seconds: "s", brightness: "×" };

const CAPITALS = /\b(hud|hdr\d*|sdr|lut|edid|hgig|aces|bt\d+)\b/gi;

/** @param {string} name Such as "protect_hud". */
export function inWords(name) {
  const words = name.replace(/_/g, " ").replace(CAPITALS, (word) => word.toUpperCase());
  return words.charAt(0).toUpperCase() + words.slice(1);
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

// The histogram, the tone curve and the scale of the nits map.
import { byId, make, shape } from "./dom.js";

/** @typedef {import("./types.js").Measures} Measures */
/** @typedef {(value: number) => number} Axis From a value to pixels. */

const TOP = 6;
/** Room for the numbers on the axes. */
const BELOW = 16;
const BESIDE = 32;
const LINE_HEIGHT = 12;
const DECADES = [1, 10, 100, 1000];

/** @param {number} least @param {number} most @param {number} from @param {number} to @returns {Axis} */
function logAxis(least, most, from, to) {
  return (value) => {
    const part = Math.log(Math.min(Math.max(value, least), most) / least) / Math.log(most / least);
    return from + (to - from) * part;
  };
}

/** @param {string} kind @param {number[][]} points */
function line(kind, points) {
  return shape("polyline", { class: kind, points: points.join(" ") });
}

/** @param {string | number} text @param {number} x @param {number} y */
function label(text, x, y, anchor = "middle", kind = "") {
  return shape("text", { x, y, "text-anchor": anchor, class: kind }, `${text}`);
}

/** @param {string} before @param {string} after @param {number} x @param {number} y @param {string} anchor */
function legend(before, after, x, y, anchor) {
  return [label(after, x, y, anchor, "after"), label(before, x, y + LINE_HEIGHT, anchor, "before")];
}

/** @param {string} id */
function chart(id) {
  const element = byId(id);
  const { width, height } = element.getBoundingClientRect();
  return { element, width, height, floor: height - BELOW };
}

/** @param {Measures} measures */
export function drawHistogram({ before, after, lowest, highest, white, fullFrame, peak, brightest }) {
  const { element, width, height, floor } = chart("histogram");
  const x = logAxis(lowest, highest, 0, width);
  const ceiling = TOP + 3 * LINE_HEIGHT;
  // Highlights are a few pixels in a thousand, and would not show on a linear scale.
  const y = logAxis(1e-5, Math.max(...before, ...after), floor, ceiling);
  const outline = (/** @type {number[]} */ shares) =>
    shares.map((share, bin) => [((bin + 0.5) * width) / shares.length, y(share)]);
  const limits = Object.entries({ peak, "full screen": fullFrame, white }).sort((one, other) => other[1] - one[1]);

  element.replaceChildren(
    shape("rect", { class: "beyond", x: x(peak), y: TOP, width: width - x(peak), height: floor - TOP }),
    line("grid", [[0, floor], [width, floor]]),
    ...DECADES.map((nits) => label(nits, x(nits), height - 3)),
    line("spread", [[0, floor], ...outline(after), [width, floor]]),
    line("before", outline(before)),
    ...limits.flatMap(([name, nits], row) => [
      line("limit", [[x(nits), TOP + row * LINE_HEIGHT], [x(nits), floor]]),
      label(`${name} ${Math.round(nits)}`, x(nits) - 4, TOP + 8 + row * LINE_HEIGHT, "end"),
    ]),
    ...legend("before", "after", 0, TOP + 8, "start"),
  );
  byId("histogram-note").textContent = `up to ${Math.round(brightest)} nits`;
}

/**
 * The game's own curve where hdrlift has learned it, or else what hdrlift made of each level of this frame.
 * @param {Measures} measures
 * @param {import("./types.js").Details["learnedCurve"]} learned
 */
export function drawCurve({ curve, white, peak }, learned) {
  const { element, width, height, floor } = chart("curve");
  const y = logAxis(1, peak * 1.3, floor, TOP);
  const parts = DECADES.filter((nits) => nits < peak * 1.2).flatMap((nits) => [
    line("grid", [[BESIDE, y(nits)], [width, y(nits)]]),
    label(nits, BESIDE - 4, y(nits) + 3, "end"),
  ]);
  parts.push(line("limit", [[BESIDE, y(peak)], [width, y(peak)]]), label("peak", BESIDE + 2, y(peak) + 11, "start"));

  if (learned.length > 0) {
    const [first, last] = [learned[0].stops, learned[learned.length - 1].stops];
    const x = (/** @type {number} */ stops) => BESIDE + ((width - BESIDE) * (stops - first)) / (last - first);
    const ticks = [-8, -4, 0, 4, 8].filter((stops) => stops > first && stops < last - 0.5);
    parts.push(
      ...ticks.map((stops) => label(stops === 0 ? "0 EV" : stops, x(stops), height - 3)),
      line("before", learned.map(({ stops, sdr }) => [x(stops), y(sdr * white)])),
      line("after", learned.map(({ stops, hdr }) => [x(stops), y(Math.min(hdr * white, peak))])),
      ...legend("the game's", "in HDR", width, floor - 18, "end"),
    );
  } else {
    const points = curve.filter(({ before }) => before >= 1);
    const most = Math.max(white, ...points.map(({ before }) => before));
    const x = logAxis(1, most, BESIDE, width - 2);
    const along = (/** @type {"low" | "median" | "high"} */ part) => points.map((one) => [x(one.before), y(one[part])]);
    const unchanged = Math.min(most, peak * 1.3);
    parts.push(
      ...DECADES.filter((nits) => nits < most * 0.8).map((nits) => label(nits, x(nits), height - 3)),
      line("spread", [...along("high"), ...along("low").reverse()]),
      line("before", [[x(1), y(1)], [x(unchanged), y(unchanged)]]),
      line("after", along("median")),
      ...legend("before", "after", width, floor - 18, "end"),
    );
  }
  element.replaceChildren(...parts);
  byId("curve-note").textContent = learned.length > 0 ? "learned from the game" : "of this picture";
}

/** @param {import("./types.js").Setup} setup */
export function drawNitsScale({ nitsStops }) {
  const scale = byId("nits-scale");
  const colors = nitsStops.map(({ color }) => `rgb(${color.map((part) => Math.round(255 * part)).join()})`);
  scale.style.setProperty("--colors", `linear-gradient(to right, ${colors.join()})`);
  nitsStops.forEach(({ nits }, index) => {
    if (index % 2 === 1 || index === 0) return;
    const number = make("span", {}, `${nits}`);
    number.style.left = `${(100 * index) / (nitsStops.length - 1)}%`;
    scale.append(number);
  });
}

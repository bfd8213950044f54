// Takes a screenshot that is dropped on the page, pasted, or chosen.
import { reasonFor, sendScreenshot } from "./api.js";
import { byId, toast } from "./dom.js";
import { isLive } from "./stage.js";
import { ALL_GAMES, select, subscribe } from "./store.js";

/** @param {import("./types.js").Setup} setup */
export function startScreenshots({ largestScreenshot }) {
  // A game that is live shows its own picture.
  let subjectForScreenshot = ALL_GAMES;
  subscribe((subject) => (subjectForScreenshot = isLive(subject) ? ALL_GAMES : subject.id));

  /** @param {{files: FileList | null} | null} source */
  async function take(source) {
    const file = source && source.files && source.files[0];
    if (!file) return;
    if (file.size > largestScreenshot) {
      toast(`That file is larger than ${largestScreenshot >> 20} MiB; scale it down first.`, "off");
      return;
    }
    try {
      await sendScreenshot(file);
      select(subjectForScreenshot);
    } catch (error) {
      toast(reasonFor(error), "off");
    }
  }

  const chooser = /** @type {HTMLInputElement} */ (byId("screenshot-file"));
  byId("choose-screenshot").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", () => take(chooser).then(() => (chooser.value = "")));
  document.addEventListener("paste", (event) => take(event.clipboardData));
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
    });
  }
  document.addEventListener("drop", (event) => take(event.dataTransfer));
}

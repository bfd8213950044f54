// The bar that saves and undoes.
import { byId, isUsable, setUsable } from "./dom.js";
import { keyLabel } from "./labels.js";
import { ALL_GAMES, order, subscribe } from "./store.js";

export function startSaving() {
  const [undo, save, saveAll, unsaved] = ["undo", "save", "save-all", "unsaved"].map(byId);
  undo.addEventListener("click", () => isUsable(undo) && order("undo"));
  save.addEventListener("click", () => isUsable(save) && order("save"));
  saveAll.addEventListener("click", () => isUsable(saveAll) && order("save", { forAll: true }));

  document.addEventListener("keydown", (event) => {
    if (!event.ctrlKey || event.shiftKey) return;
    const isTyping = event.target instanceof HTMLInputElement && event.target.type !== "range";
    const target = { s: save.hidden ? saveAll : save, z: isTyping ? null : undo }[event.key];
    if (!target) return;
    event.preventDefault();
    target.click();
  });

  subscribe((subject) => {
    const hasChanges = subject.unsaved.length > 0;
    unsaved.textContent = hasChanges ? `Not saved: ${subject.unsaved.map(keyLabel).join(", ")}` : "Nothing to save";
    unsaved.classList.toggle("some", hasChanges);
    save.hidden = subject.id === ALL_GAMES;
    saveAll.classList.toggle("primary", save.hidden);
    setUsable(save, hasChanges);
    setUsable(saveAll, hasChanges);
    setUsable(undo, subject.canUndo);
  });
}

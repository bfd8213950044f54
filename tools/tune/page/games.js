// The list of games, and the status of the chosen one.
import { button, byId, make, prose, refill } from "./dom.js";
import { select, set, subscribe } from "./store.js";

/** @param {Pick<import("./types.js").Summary, "id" | "title" | "tone" | "headline">} game @param {boolean} isChosen */
function tab({ id, title, tone, headline }, isChosen) {
  const element = button("", () => select(id), { class: tone, "aria-current": String(isChosen) });
  const words = make("span", {}, make("strong", {}, title), make("small", {}, headline));
  element.append(make("span", { class: "dot" }), words);
  return element;
}

/** @param {import("./types.js").Subject} subject */
function statusLines({ tone, headline, detail, fix, problems, values }) {
  return [
    make("h2", { class: tone }, make("span", { class: "dot" }), headline),
    make("p", {}, ...prose(detail)),
    ...(fix ? [make("p", { class: "fix" }, ...prose(fix))] : []),
    ...(values.enabled.value === "false" ? [button("Switch hdrlift on", () => set({ enabled: "true" }))] : []),
    ...problems.map((problem) => make("p", { class: "problem" }, ...prose(problem))),
  ];
}

/**
 * Goes to the next game, or with -1 to the one before.
 * @param {number} step
 */
export function stepGame(step) {
  const tabs = [...byId("games").querySelectorAll("button")];
  const next = tabs[tabs.findIndex((one) => one.getAttribute("aria-current") === "true") + step];
  if (!next) return;
  next.click();
  next.scrollIntoView({ block: "nearest", inline: "nearest" });
}

export function startGames() {
  const [summary, details] = [make("summary"), make("ul")];
  const facts = make("details", {}, summary, details);
  subscribe((subject, { subjects }) => {
    const games = subjects.map(({ id, title, tone, headline }) => ({ id, title, tone, headline }));
    refill(byId("games"), [subject.id, games], () => games.map((game) => tab(game, game.id === subject.id)));
    const words = [subject.headline, subject.detail, subject.fix, subject.problems, subject.values.enabled];
    refill(byId("status"), words, () => [...statusLines(subject), facts]);
    summary.textContent = subject.facts;
    refill(details, subject.details, () => subject.details.map((line) => make("li", {}, ...prose(line))));
    facts.hidden = !subject.facts;
    document.title = `${subject.title} – hdrlift`;
  });
}

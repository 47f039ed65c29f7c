import { byId, element, plural, setText, sync } from "./dom.js";

// So many problems are shown until the reader asks for all.
const few = 6;
let all = false;
let latest = null;

function level(status) {
  if (status.problems.some((p) => p.severe)) return "bad";
  if (status.problems.length > 0) return "warn";
  return status.devices.some((d) => d.state === "online") ? "good" : "idle";
}

const marks = { bad: "✖", warn: "▲", good: "✔", idle: "○" };

// announce puts a verdict into the header and the tab's title.
export function announce(level, verdict) {
  byId("verdict").dataset.level = level;
  setText(byId("verdict"), `${marks[level]} ${verdict}`);
  document.title = [`${marks[level]} ${verdict}`, latest?.config, "Busloom"].filter(Boolean).join(" · ");
}

function createProblem() {
  return element("li", "", element("div", "", element("h3"), element("p", "note")), element("p", "cause"));
}

function showProblems() {
  const { problems, warnings } = latest;
  const items = [
    ...problems,
    ...warnings.map((text) => ({ side: "warning", summary: "the config has a warning", where: "", cause: text })),
  ].map((p, i) => ({ ...p, key: i }));
  byId("problems-section").hidden = items.length === 0;
  setText(byId("problems-title"), problems.length > 0 ? "What is wrong" : "Warnings");
  sync(byId("problems"), all ? items : items.slice(0, few), (p) => p.key, createProblem, (item, p) => {
    item.dataset.level = p.severe ? "bad" : p.side === "warning" ? "idle" : "warn";
    setText(item.querySelector("h3"), p.summary);
    setText(item.querySelector(".note"), p.where);
    setText(item.querySelector(".cause"), p.cause);
  });
  byId("more").hidden = items.length <= few;
  setText(byId("more"), all ? "Show fewer" : `Show all ${plural(items.length, "item")}`);
}

export function showVerdict(status) {
  latest = status;
  announce(level(status), status.verdict);
  showProblems();
}

byId("more").addEventListener("click", () => {
  all = !all;
  showProblems();
});

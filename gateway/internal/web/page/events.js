import { byId, count, fillTable, get } from "./dom.js";

const clock = new Intl.DateTimeFormat("en-GB", { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit", second: "2-digit" });

export async function refreshEvents() {
  const events = (await get("events")).reverse().map((e, i) => ({ ...e, key: i }));
  fillTable(byId("events"), events, (e) => e.key, {
    "time": (e) => clock.format(new Date(e.time)),
    "device": (e) => e.device || e.bus || e.client || e.listener || "gateway",
    "meaning": (e) => e.message + (e.count > 1 ? ` (${count(e.count)} times)` : ""),
  }, (row, e) => {
    row.dataset.level = { info: "idle", warn: "warn", error: "bad" }[e.level];
  });
}

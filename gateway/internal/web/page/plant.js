import { ago, byId, count, duration, element, fillTable, plural, setNote, setText, sync } from "./dom.js";
import { showDevices } from "./devices.js";

export function showPlant(status) {
  const now = Date.parse(status.started) + 1000 * status.uptime_seconds; // by the gateway's clock
  setText(byId("config"), status.config);
  byId("simulated").hidden = !status.simulated;
  setText(byId("version"), `Busloom ${status.version}`);
  setText(byId("summary"), `up ${duration(status.uptime_seconds)}`);
  showLines(status.buses);
  showDevices(status.devices, now);
  showListeners(status.listeners);
  showClients(status, now);
}

function createLine() {
  return element("article", "panel line",
    element("div", "top", element("h3"), element("span", "state")),
    element("p", "port mono"),
    element("div", "meter", element("i")),
    element("p", "figures", element("span", "load"), element("span", "queue")),
    element("p", "problem"));
}

function showLines(buses) {
  sync(byId("lines"), buses, (b) => b.name, createLine, (card, b) => {
    const part = (selector) => card.querySelector(selector);
    const load = Math.round(100 * b.load);
    card.dataset.state = b.open ? "online" : "offline";
    setText(part("h3"), b.name);
    setText(part(".state"), b.stuck ? "stuck" : b.open ? "open" : "not open");
    setText(part(".port"), [b.port, b.settings].filter(Boolean).join(" · "));
    setText(part(".load"), `${load}% load`);
    setText(part(".queue"), `${b.queued} queued` + (b.noise_bytes ? ` · ${plural(b.noise_bytes, "noise byte")}` : ""));
    setText(part(".problem"), b.problem);
    part("i").style.width = `${load}%`;
    part("i").classList.toggle("high", load > 80);
  });
}

function createListener() {
  return element("article", "panel line",
    element("div", "top", element("h3"), element("span", "state")),
    element("p", "port mono"),
    element("p", "figures", element("span", "load"), element("span", "queue")),
    element("p", "problem"));
}

function showListeners(listeners) {
  sync(byId("listeners"), listeners, (l) => l.port, createListener, (card, l) => {
    const part = (selector) => card.querySelector(selector);
    card.dataset.state = l.open ? "online" : "offline";
    setText(part("h3"), l.speaks);
    setText(part(".state"), l.open ? "open" : "not open");
    setText(part(".port"), [l.address, l.settings, l.read_only && "read-only"].filter(Boolean).join(" · "));
    setText(part(".load"), plural(l.clients, "client"));
    setText(part(".queue"), plural(l.requests, "request"));
    setText(part(".problem"), l.problem);
  });
}

const asked = (r) => `unit ${r.unit_id}: ${r.meaning}`;

function showClients(status, now) {
  const exceptions = status.exceptions.map((e) => `${count(e.count)} × ${e.code}`).join(", ");
  setText(byId("client-summary"), plural(status.requests, "request") + (exceptions ? ` · exceptions ${exceptions}` : ""));
  fillTable(byId("clients"), status.clients, (c) => JSON.stringify([c.listener, c.address]), {
    "name mono": (c) => c.address,
    "access": (c) => (c.may_write ? "read/write" : "read") + (c.role ? ` · role ${c.role}` : ""),
    "meaning": (c) => (c.last_request ? asked(c.last_request) : ""),
    "connected num": (c) => duration(Math.max(0, now - Date.parse(c.connected)) / 1000),
    "idle num": (c) => duration(c.idle_seconds),
    "requests num": (c) => count(c.requests),
    "exceptions num": (c) => count(c.exceptions),
  }, (row, c) => {
    const r = c.last_refusal;
    setNote(row.cells[0], `on ${c.listener}`);
    setNote(row.querySelector(".meaning"), r && `${ago(r.time, now)}, ${asked(r)} got exception ${r.code}: ${r.reason}`);
  });
}

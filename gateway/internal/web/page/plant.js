import { byId, count, duration, element, fillTable, plural, setNote, setText, sync } from "./dom.js";

export function showPlant(status) {
  document.title = `${status.config} · Busloom`;
  setText(byId("config"), status.config);
  byId("simulated").hidden = !status.simulated;
  setText(byId("version"), `Busloom ${status.version}`);
  setText(byId("summary"), `up ${duration(status.uptime_seconds)}`);
  showLines(status.buses);
  showDevices(status.devices);
  showListeners(status.listeners);
  showClients(status);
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

const causes = { timeout: "timeout", refusal: "refusal", corrupt: "bad checksum", foreign: "foreign frame" };

function errors(device) {
  const seen = Object.entries(causes).filter(([cause]) => device.errors[cause]);
  return seen.map(([cause, name]) => plural(device.errors[cause], name)).join(", ");
}

function showDevices(devices) {
  const online = devices.filter((d) => d.state === "online").length;
  setText(byId("device-summary"), `${count(online)} of ${count(devices.length)} online`);

  // In a large plant the devices in trouble must not hide below the fold.
  const trouble = (d) => Number(d.state === "offline");
  const sorted = [...devices].sort((a, b) => trouble(b) - trouble(a));
  fillTable(byId("devices"), sorted, (d) => JSON.stringify([d.bus, d.name]), {
    "name": (d) => d.name,
    "status": (d) => (d.state === "unknown" ? "not asked yet" : d.state),
    "where": (d) => `${d.bus} · ${d.protocol} ${d.protocol === "text" ? d.text_address ?? "" : d.address}`,
    "module": (d) => d.profile,
    "response num": (d) => (d.age_seconds === null ? "" : duration(d.response_seconds)),
    "age num": (d) => (d.age_seconds === null ? "never" : `${duration(d.age_seconds)} ago`),
    "requests num": (d) => count(d.requests),
    "errors": errors,
  }, (row, d) => {
    row.dataset.state = d.state;
    row.cells[1].firstChild.className = "state";
    setNote(row.lastChild, d.problem);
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

function showClients(status) {
  const exceptions = status.exceptions.map((e) => `${count(e.count)} × ${e.code}`).join(", ");
  setText(byId("client-summary"), plural(status.requests, "request") + (exceptions ? ` · exceptions ${exceptions}` : ""));
  const now = Date.parse(status.started) + 1000 * status.uptime_seconds;
  fillTable(byId("clients"), status.clients, (c) => JSON.stringify([c.listener, c.address]), {
    "name mono": (c) => c.address,
    "where": (c) => c.listener,
    "access": (c) => (c.may_write ? "read/write" : "read") + (c.role ? ` · role ${c.role}` : ""),
    "connected num": (c) => duration(Math.max(0, now - Date.parse(c.connected)) / 1000),
    "idle num": (c) => duration(c.idle_seconds),
    "requests num": (c) => count(c.requests),
    "exceptions num": (c) => count(c.exceptions),
  });
}

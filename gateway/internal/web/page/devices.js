import { ago, byId, count, duration, fillTable, plural, setNote, setText, svg } from "./dom.js";

const causes = { timeout: "timeout", corrupt: "bad checksum", refusal: "refusal", foreign: "late or foreign frame" };

function errors(device) {
  const seen = Object.entries(causes).filter(([cause]) => device.errors[cause]);
  return seen.map(([cause, name]) => plural(device.errors[cause], name)).join(", ");
}

const percent = (share) => `${Math.round(100 * share)}%`;

function lately(d, now) {
  return [
    d.error_rate > 0 && `${percent(d.error_rate)} failed lately`,
    d.last_error && `last error ${ago(d.last_error.time, now)}`,
  ].filter(Boolean).join(" · ");
}

const rank = (d) => (d.trouble === "offline" ? 2 : Number(d.trouble !== ""));

export function showDevices(devices, now) {
  const online = devices.filter((d) => d.state === "online").length;
  setText(byId("device-summary"), `${count(online)} of ${count(devices.length)} online`);

  // In a large plant the devices in trouble must not hide below the fold.
  fillTable(byId("devices"), [...devices].sort((a, b) => rank(b) - rank(a)), (d) => JSON.stringify([d.bus, d.name]), {
    "name": (d) => d.name,
    "status": (d) => d.trouble || (d.state === "unknown" ? "not asked yet" : d.state),
    "where": (d) => `${d.bus} · ${d.protocol} ${d.protocol === "text" ? d.text_address ?? "" : d.address}`,
    "plot": () => "",
    "response num": (d) => (d.age_seconds === null || d.state === "offline" ? "–" : duration(d.response_seconds)),
    "age num": (d) => (d.age_seconds === null ? "never" : `${duration(d.age_seconds)} ago`),
    "requests num": (d) => count(d.requests),
    "cached num": (d) => (d.reads ? percent(d.cache_hits / d.reads) : ""),
    "errors": errors,
  }, (row, d) => {
    const cell = (name) => row.querySelector(`.${name}`);
    row.dataset.state = rank(d) === 1 ? "failing" : d.state;
    cell("status").firstChild.className = "state";
    cell("status").title = d.problem;
    setNote(cell("where"), d.profile);
    setNote(cell("response"), `timeout ${duration(d.timeout_seconds)}`);
    setNote(cell("errors"), lately(d, now));
    plot(cell("plot"), d);
  });
}

const [width, height, step] = [160, 32, 4];

// plot draws a bar for each response time, and the timeout as a dashed line. An attempt
// without a reply is a mark at the top.
function plot(cell, d) {
  if (!cell.querySelector("svg")) {
    const picture = cell.appendChild(svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img" }));
    for (const name of ["prompt", "late", "lost", "limit"]) picture.append(svg("path", { class: name }));
  }
  const times = d.recent_seconds;
  const top = Math.max(1.3 * d.timeout_seconds, ...times.map((t) => 1.15 * t));
  const y = (seconds) => (height * (1 - seconds / top)).toFixed(1);
  const paths = { prompt: "", late: "", lost: "", limit: `M0 ${y(d.timeout_seconds)}H${width}` };
  times.forEach((t, i) => {
    const x = width - step * (times.length - i - 0.5);
    if (t === null) paths.lost += `M${x} 0v5`;
    else paths[t > d.timeout_seconds ? "late" : "prompt"] += `M${x} ${height}V${Math.min(y(t), height - 2)}`;
  });
  for (const [name, path] of Object.entries(paths)) cell.querySelector(`.${name}`).setAttribute("d", path);
  cell.title = `The last ${plural(times.length, "attempt")} against the timeout; ${times.filter((t) => t === null).length} without a valid reply`;
  cell.querySelector("svg").setAttribute("aria-label", cell.title);
}

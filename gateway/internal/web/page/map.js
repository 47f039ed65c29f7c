import { byId, count, duration, fillTable, get, setNote, setText, svg } from "./dom.js";

// Only one page of the map is fetched and drawn, whatever the map's size.
const pageSize = 50;
const trendLength = 60;
const [trendWidth, trendHeight] = [96, 20];

let offset = 0;
let latest = 0; // number of the newest fetch; older answers are dropped
const trends = new WeakMap(); // by row

export async function refreshMap() {
  const mine = ++latest;
  const page = await get(`map?${new URLSearchParams({ q: byId("search").value, offset, limit: pageSize })}`);
  if (mine !== latest) return;
  if (offset > 0 && page.values.length === 0) return turn(0);

  const last = offset + page.values.length;
  setText(byId("range"), page.total ? `${count(offset + 1)}–${count(last)} of ${count(page.total)}` : "");
  byId("previous").disabled = offset === 0;
  byId("next").disabled = last >= page.total;

  const severalUnits = page.values.some((v) => v.unit_id !== 1);
  fillTable(byId("map"), page.values, (v) => `${v.unit_id} ${v.table}.${v.address} ${v.source}`, {
    "address mono": (v) => `${severalUnits ? `unit ${v.unit_id} ` : ""}${v.table}.${v.address}`,
    "reference mono": (v) => v.reference,
    "source": (v) => v.source,
    "type": (v) => [v.type, v.order !== "ABCD" && v.order, v.access !== "read" && "· writable"].filter(Boolean).join(" "),
    "value num": value,
    "unit": (v) => [v.unit, v.scale !== 1 && `×${v.scale}`, v.offset && `${v.offset > 0 ? "+" : ""}${v.offset}`].filter(Boolean).join(" "),
    "age num": (v) => (v.age_seconds ? duration(v.age_seconds) : ""),
    "trend": () => "",
  }, (row, v) => {
    row.classList.toggle("stale", v.stale || v.value === null);
    row.classList.toggle("dead", v.dead !== "");
    setNote(row.querySelector(".source"), v.dead ? `${deaths[v.dead]}; clients get ${v.instead}` : v.doc);
    row.querySelector(".source").title = v.doc ?? "";
    row.querySelector(".value").title = v.value ?? "not read yet";
    drawTrend(row, v);
  });
}

const deaths = { offline: "the device is offline", refused: "the device refuses to give it", fault: "the device has no reading" };

function value(v) {
  if (v.value === null) return "–";
  if (v.type === "bits") return `0x${Number(v.value).toString(16).toUpperCase().padStart(4, "0")}`;
  return v.type === "float32" && v.value !== "NaN" ? String(Number(Number(v.value).toPrecision(6))) : v.value;
}

function drawTrend(row, v) {
  if (!trends.has(row)) {
    const picture = row.lastChild.appendChild(svg("svg", { viewBox: `0 0 ${trendWidth} ${trendHeight}`, "aria-hidden": true }));
    trends.set(row, { path: picture.appendChild(svg("path")), samples: [] });
  }
  const { path, samples } = trends.get(row);
  samples.push(v.value === null || v.dead || v.age_seconds > trendLength ? NaN : Number(v.value));
  if (samples.length > trendLength) samples.shift();

  const known = samples.filter(Number.isFinite);
  const [low, high] = v.type === "bit" ? [0, 1] : [Math.min(...known), Math.max(...known)];
  const step = trendWidth / Math.max(samples.length - 1, 10);
  const point = (sample, i) => {
    if (!Number.isFinite(sample)) return "";
    const x = trendWidth - step * (samples.length - 1 - i);
    const y = high > low ? 2 + (trendHeight - 4) * (high - sample) / (high - low) : trendHeight / 2;
    return `${Number.isFinite(samples[i - 1]) ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`;
  };
  path.setAttribute("d", samples.map(point).join(""));
}

function turn(to) {
  offset = Math.max(0, to);
  refreshMap().catch(() => {}); // the next regular refresh reports a lost gateway
}

byId("search").addEventListener("input", () => turn(0));
byId("previous").addEventListener("click", () => turn(offset - pageSize));
byId("next").addEventListener("click", () => turn(offset + pageSize));

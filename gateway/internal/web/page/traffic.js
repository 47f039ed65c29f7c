import { byId, duration, element, fillTable, get, setNote, setText } from "./dom.js";

const kept = 5000;
const shown = 100;

let frames = [];
let paused = false;
let run = null; // the gateway's start; frames are numbered anew after a restart

export async function refreshTraffic(started) {
  if (paused) return;
  if (run !== started) [run, frames] = [started, []];
  const fresh = await get(`traffic?after=${frames.at(-1)?.seq ?? 0}`);
  if (paused) return;
  frames = frames.concat(fresh).slice(-kept);
  show();
}

const fields = (f) => [f.bus, f.device, f.kind, f.bytes, f.meaning, f.hint];

function matching() {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  return frames.filter((f) => {
    const text = fields(f).join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  });
}

const clock = new Intl.DateTimeFormat("en-GB", { hour: "2-digit", minute: "2-digit", second: "2-digit", fractionalSecondDigits: 3 });

function show() {
  fillTable(byId("traffic"), matching().slice(-shown).reverse(), (f) => `${run} ${f.seq}`, {
    "time mono": (f) => clock.format(new Date(f.time)),
    "bus": (f) => f.bus,
    "device": (f) => f.device,
    "kind": (f) => f.kind,
    "bytes mono": (f) => f.bytes,
    "meaning": (f) => f.meaning,
    "after num": (f) => (f.kind === "sent" || !f.seconds ? "" : duration(f.seconds)),
  }, (row, f) => {
    row.dataset.kind = f.kind;
    setNote(row.querySelector(".meaning"), f.hint);
  });
}

// The download is a plain log whose lines start with a time, so that no
// spreadsheet takes a module's bytes for a formula.
function download() {
  const lines = matching().map((f) => `${f.time}  ${fields(f).filter(Boolean).join("  ")}\n`);
  const link = element("a");
  link.href = URL.createObjectURL(new Blob(lines, { type: "text/plain" }));
  link.download = "busloom-traffic.txt";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}

byId("filter").addEventListener("input", show);
byId("download").addEventListener("click", download);
byId("pause").addEventListener("click", ({ currentTarget: button }) => {
  paused = !paused;
  button.setAttribute("aria-pressed", paused);
  setText(button, paused ? "Resume" : "Pause");
});

// Everything from the gateway reaches the page through textContent, never as HTML.

export const byId = (id) => document.getElementById(id);

export function element(tag, className = "", ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

export function svg(tag, attributes = {}) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

// setText leaves an unchanged node alone, so that a selection in it survives.
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// sync gives parent one child for each item, in order. A child lives as long as
// its key: create makes it, and update is called for it every time.
export function sync(parent, items, key, create, update) {
  const known = new Map([...parent.children].map((child) => [child.dataset.key, child]));
  const wanted = new Set(items.map((item) => String(key(item))));
  for (const [name, child] of known) if (!wanted.has(name)) child.remove();

  let next = parent.firstElementChild;
  for (const item of items) {
    const name = String(key(item));
    const child = known.get(name) ?? create();
    child.dataset.key = name;
    update(child, item);
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

// fillTable shows items as rows. Each column is its cells' class and a function
// that gives an item's text; decorate may then add to the row.
export function fillTable(table, items, key, columns, decorate = () => {}) {
  const entries = Object.entries(columns);
  const create = () => element("tr", "", ...entries.map(([name]) => element("td", name, element("span"))));
  sync(table.tBodies[0], items, key, create, (row, item) => {
    entries.forEach(([, text], i) => setText(row.cells[i].firstChild, text(item)));
    decorate(row, item);
  });
  table.hidden = items.length === 0;
  table.nextElementSibling.hidden = items.length > 0;
}

// setNote puts a second line into a cell, or takes it away.
export function setNote(cell, text) {
  const note = cell.querySelector("small");
  if (!text) note?.remove();
  else setText(note ?? cell.appendChild(element("small")), text);
}

export const count = (n) => n.toLocaleString("en");

export const plural = (n, noun) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;

export function duration(seconds) {
  if (seconds === null) return "";
  if (seconds < 0.01) return `${(seconds * 1000).toFixed(1)} ms`;
  if (seconds < 0.9995) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 60) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min`;
  if (seconds < 172800) return `${Math.floor(seconds / 3600)} h`;
  return `${Math.floor(seconds / 86400)} days`;
}

export function ago(time, now) {
  const seconds = (now - Date.parse(time)) / 1000;
  return seconds < 1 ? "just now" : `${duration(seconds)} ago`;
}

export async function get(route) {
  const response = await fetch(`api/v1/${route}`, { signal: AbortSignal.timeout(4000) });
  if (!response.ok) throw new Error(`${route}: ${response.status}`);
  return response.json();
}

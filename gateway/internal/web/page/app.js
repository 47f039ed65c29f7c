import { byId, get, setText } from "./dom.js";
import { showPlant } from "./plant.js";
import { announce, showVerdict } from "./verdict.js";
import { refreshEvents } from "./events.js";
import { refreshMap } from "./map.js";
import { refreshTraffic } from "./traffic.js";

const interval = 1000;
let lastContact = null;

async function refresh() {
  const status = await get("status");
  showVerdict(status);
  if (document.hidden) return; // only the tab's title can be seen
  showPlant(status);
  await Promise.all([refreshEvents(), refreshMap(), refreshTraffic(status.started)]);
}

function showContact(ok) {
  if (ok) lastContact = new Date();
  else announce("bad", "No connection");
  document.body.classList.toggle("lost", !ok);
  byId("lost").hidden = ok;
  const since = lastContact ? ` What you see is from ${lastContact.toLocaleTimeString()}.` : "";
  setText(byId("lost"), ok ? "" : `Lost the connection to the gateway.${since} Trying again…`);
}

async function loop() {
  await refresh().then(() => showContact(true), () => showContact(false));
  setTimeout(loop, document.hidden ? 3 * interval : interval);
}

loop();

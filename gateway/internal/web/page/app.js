import { byId, get, setText } from "./dom.js";
import { showPlant } from "./plant.js";
import { refreshMap } from "./map.js";
import { refreshTraffic } from "./traffic.js";

const interval = 1000;
let lastContact = null;

async function refresh() {
  const status = await get("status");
  showPlant(status);
  await Promise.all([refreshMap(), refreshTraffic(status.started)]);
}

function showContact(ok) {
  if (ok) lastContact = new Date();
  document.body.classList.toggle("lost", !ok);
  byId("lost").hidden = ok;
  const since = lastContact ? ` What you see is from ${lastContact.toLocaleTimeString()}.` : "";
  setText(byId("lost"), ok ? "" : `Lost the connection to the gateway.${since} Trying again…`);
}

async function loop() {
  if (!document.hidden) await refresh().then(() => showContact(true), () => showContact(false));
  setTimeout(loop, interval);
}

loop();

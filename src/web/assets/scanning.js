// Telling a scanner from a hand, and acting on what it has read.

// A scanner is a keyboard that types faster than any hand, and ends with Enter.
const LONGEST_PAUSE_IN_SCAN_MS = 80;
const SHORTEST_SCAN_IN_QUANTITY = 5;
let scanned = "";
let lastKeyAt = 0;
let valueBeforeScan;
let warnedOf;

function watchKeys(event) {
  if (["Shift", "AltGraph", "Alt", "Control", "CapsLock"].includes(event.key)) return;
  if (event.timeStamp - lastKeyAt > LONGEST_PAUSE_IN_SCAN_MS) scanned = "";
  lastKeyAt = event.timeStamp;
  const code = scanned;
  const { target } = event;
  if (!code) valueBeforeScan = target.value;
  scanned = event.key.length === 1 && !event.repeat ? scanned + event.key : "";
  if (event.key !== "Enter" || !code) return;
  const isTyping = target.matches("textarea, input:not([type=checkbox], [type=radio])");
  const form = document.getElementById("packing");
  // The focus stays in a quantity that has just been lowered.
  const isInQuantity = target.type === "number" && code.length >= SHORTEST_SCAN_IN_QUANTITY;
  const isInTracking = target.name === "tracking" && target.value.split("\n").at(-1) === code;
  if (form && (!isTyping || isInQuantity || isInTracking)) {
    event.preventDefault();
    if (isInQuantity) target.value = valueBeforeScan;
    scanAtBench(form, code, isInTracking);
  } else if (!isTyping || (target.matches("[action='/orders'] [name=q], [action='/due'] [name=q]") && target.value === code)) {
    event.preventDefault();
    location.assign(`/scan?${new URLSearchParams({ code })}`);
  }
}

// This order's slip ends the packing, another's is queried, and anything else is a tracking number.
async function scanAtBench(form, code, isInField) {
  const field = form.elements.tracking;
  const lines = () => field.value.split("\n").filter(Boolean);
  field.value = `${[...lines(), ...(isInField ? [] : [code])].join("\n")}\n`;
  const answer = await fetch(`/scan?${new URLSearchParams({ code })}`).catch(() => null);
  const leadsTo = answer && new URL(answer.url);
  if (!leadsTo?.pathname.startsWith("/orders/")) return;
  field.value = lines().filter((line) => line !== code).map((line) => `${line}\n`).join("");
  if (leadsTo.pathname === location.pathname && answer.ok) return form.requestSubmit();
  if (leadsTo.pathname === location.pathname || warnedOf === code) return location.assign(leadsTo);
  warnedOf = code;
  document.getElementById("other-slip").hidden = false;
  document.getElementById("other-slip").scrollIntoView({ block: "center" });
}

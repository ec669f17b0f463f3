// The pages work without this. It adds the browser's language, live counts, selecting, copying, uploads and scans.
// Text goes in through textContent only, so nothing that a sender wrote becomes markup.

const REFRESH_EVERY_MS = 5000;
const { lang, dataset } = document.documentElement;
// Whoever has chosen German on a Swiss browser still gets Swiss numbers.
const languages = "chosen" in dataset ? [...navigator.languages.filter((tag) => tag.startsWith(lang)), lang] : navigator.languages;
const timeFormats = {
  instant: new Intl.DateTimeFormat(languages, { dateStyle: "medium", timeStyle: "medium" }),
  short: new Intl.DateTimeFormat(languages, { dateStyle: "short", timeStyle: "short" }),
  // An order's day is the sender's, and no time zone may move it.
  day: new Intl.DateTimeFormat(languages, { dateStyle: "medium", timeZone: "UTC" }),
  "day-in-words": new Intl.DateTimeFormat(languages, { dateStyle: "long", timeZone: "UTC" }),
  month: new Intl.DateTimeFormat(languages, { year: "numeric", month: "long", timeZone: "UTC" }),
  hour: new Intl.DateTimeFormat(languages, { timeStyle: "short" }),
};

function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

// Formatting the text, not a float, keeps every digit.
function writeNumber(number) {
  const { currency, percent } = number.dataset;
  const style = /^[a-z]{3}$/i.test(currency ?? "") ? { style: "currency", currency } : percent === "" ? { style: "unit", unit: "percent" } : {};
  const written = number.value.split(".")[1] ?? "";
  let decimals = written.length;
  if (currency !== undefined) {
    const usual = style.currency ? new Intl.NumberFormat("en", style).resolvedOptions().minimumFractionDigits : 2;
    decimals = Math.max(usual, written.replace(/0+$/, "").length);
  }
  if (decimals > 20) return;
  number.textContent = new Intl.NumberFormat(languages, { ...style, minimumFractionDigits: decimals, maximumFractionDigits: decimals }).format(number.value);
  if (currency && !style.currency) number.append(" ", element("bdi", currency));
}

function prepare(root) {
  for (const time of root.querySelectorAll("time")) {
    time.textContent = timeFormats[time.dataset.as ?? "instant"].format(new Date(time.dateTime));
  }
  for (const number of root.querySelectorAll("data")) writeNumber(number);
  for (const control of root.querySelectorAll("[data-back], [data-print], [data-copy], [data-add-item], label:has(#whole-page)")) {
    control.hidden = false;
  }
  showSelection(root);
}

function showSelection(root) {
  const form = root.querySelector("#selection");
  if (!form) return;
  const boxes = [...form.querySelectorAll("[name=seq]")];
  const ticked = boxes.filter((box) => box.checked).length;
  const wholePage = form.querySelector("#whole-page");
  wholePage.checked = ticked === boxes.length;
  wholePage.indeterminate = ticked > 0 && ticked < boxes.length;
  for (const button of form.querySelectorAll("button:not([hidden])")) button.disabled = ticked === 0;
}

function select({ target }) {
  if (target.form?.id !== "selection" || target.type !== "checkbox") return;
  if (target.name !== "seq") {
    for (const box of target.form.querySelectorAll("[name=seq]")) box.checked = target.checked;
  }
  const allPages = target.form.querySelector("[name=all]");
  if (allPages && !target.checked) allPages.checked = false;
  const ticked = [...target.form.querySelectorAll("[name=seq]:checked")].map((box) => box.value);
  history.replaceState({ ticked, upTo: allPages?.checked && allPages.value }, "");
  showSelection(document);
}

let lastTicked;

// With Shift, all from the box that was clicked before.
function tickRun({ target, shiftKey }) {
  if (!target.matches("#selection [name=seq]")) return;
  const boxes = [...target.form.querySelectorAll("[name=seq]")];
  const ends = [boxes.findIndex((box) => box.value === lastTicked), boxes.indexOf(target)];
  if (shiftKey && ends[0] >= 0) {
    for (const box of boxes.slice(Math.min(...ends), Math.max(...ends) + 1)) box.checked = target.checked;
  }
  lastTicked = target.value;
}

// By seq. A browser would do it by position, and so tick other orders once a new one has come.
function restoreSelection() {
  const { ticked = [], upTo } = history.state ?? {};
  for (const box of document.querySelectorAll("#selection [name=seq]")) box.checked = ticked.includes(box.value);
  const allPages = document.querySelector("#selection [name=all]");
  if (allPages && upTo) Object.assign(allPages, { checked: true, value: upTo });
  showSelection(document);
}

function copyReport(button) {
  const report = button.closest("section").querySelector("textarea");
  report.closest("details").open = true;
  report.select();
  // The newer way is there only over HTTPS and on this very machine.
  if (!document.execCommand("copy")) navigator.clipboard?.writeText(report.value);
  button.textContent = button.dataset.copy;
}

function addItem() {
  const last = [...document.querySelectorAll(".item.new")].at(-1);
  const item = last.cloneNode(true);
  for (const input of item.querySelectorAll("input")) {
    input.name = input.name.replace(/\d+$/, (index) => Number(index) + 1);
    input.value = "";
  }
  last.after(item);
  item.querySelector("input").focus();
}

// A browser does not say whether its dialog was cancelled, so the page then offers to take the mark back.
async function markPrinted(form) {
  const answer = await fetch("/slips", { method: "POST", body: new URLSearchParams(new FormData(form)), redirect: "manual" }).catch(() => null);
  const isMarked = answer?.type === "opaqueredirect";
  document.getElementById("marked").hidden = !isMarked;
  document.getElementById("unmarked").hidden = isMarked;
}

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

let shown = document.querySelector("[data-live]")?.innerHTML;

// Fetches the page again and swaps its live part, unless the reader is at work in it.
async function refresh() {
  const answer = await fetch(location.href).catch(() => null);
  if (answer?.status === 401) return location.reload();
  document.getElementById("offline")?.toggleAttribute("hidden", Boolean(answer?.ok));
  if (!answer?.ok) return;
  const fresh = new DOMParser().parseFromString(await answer.text(), "text/html").querySelector("[data-live]");
  const live = document.querySelector("[data-live]");
  const isInUse = live.querySelector("input:focus, button:focus, input:checked") || !getSelection().isCollapsed
    || [...live.querySelectorAll("input:not([type=hidden], [type=checkbox])")].some((input) => input.value);
  if (!fresh || fresh.innerHTML === shown || isInUse) return;
  shown = fresh.innerHTML;
  const opened = [...live.querySelectorAll("details[open]")].map((details) => details.id);
  const focused = live.querySelector("a:focus")?.href;
  prepare(fresh);
  live.replaceWith(fresh);
  opened.forEach((id) => document.getElementById(id)?.toggleAttribute("open", true));
  [...fresh.querySelectorAll("a")].find((link) => link.href === focused)?.focus({ preventScroll: true });
}

// Shows how a file is read, and says whether it is then to be taken. XML has no preview, since it reads only one way.
async function isWanted(zone, item, file, query) {
  const response = await fetch(`/files/preview?${query}`, { method: "POST", body: file }).catch(() => undefined);
  if (response?.status !== 200) return true;
  const preview = new DOMParser().parseFromString(await response.text(), "text/html").body.firstElementChild;
  prepare(preview);
  const [take, leave] = [element("button", zone.dataset.take, { className: "primary" }), element("button", zone.dataset.leave)];
  item.replaceChildren(element("b", file.name), preview, take, leave);
  return new Promise((resolve) => {
    take.onclick = () => resolve(true);
    leave.onclick = () => resolve(false);
  });
}

async function upload(zone, files) {
  const source = zone.querySelector("select")?.value;
  for (const file of [...files]) {
    const item = element("li", `${file.name} …`);
    zone.querySelector("ul").prepend(item);
    const query = new URLSearchParams({ name: file.name, ...(source && { source }) });
    if (!(await isWanted(zone, item, file, query))) {
      item.remove();
      continue;
    }
    item.textContent = `${file.name} …`;
    const answer = await fetch(`/api/v1/files?${query}`, { method: "POST", body: file })
      .then((response) => response.json())
      .catch(() => ({ detail: zone.dataset.unknown }));
    const outcome = answer.outcome ?? "failed";
    item.replaceChildren(
      answer.id ? element("a", file.name, { href: `/files/${answer.id}` }) : element("span", file.name),
      element("span", zone.dataset[outcome], { className: `badge ${outcome}` }),
      element("span", answer.detail ?? "", { className: "dim" }),
    );
  }
  await refresh();
}

function acceptUploads(zone) {
  zone.querySelector("input").onchange = async ({ target }) => {
    const files = [...target.files];
    target.value = "";
    await upload(zone, files);
  };
  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", kind === "dragover");
      if (kind === "drop") upload(zone, event.dataTransfer.files);
    });
  }
}

prepare(document);
document.querySelectorAll("#upload").forEach(acceptUploads);
document.addEventListener("change", select);
document.addEventListener("click", tickRun);
if ("scans" in document.body.dataset) document.addEventListener("keydown", watchKeys);
addEventListener("afterprint", () => document.querySelectorAll("#printing").forEach(markPrinted));
document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-back]")) history.back();
  if (target.matches("[data-print]")) print();
  if (target.matches("[data-copy]")) copyReport(target);
  if (target.matches("[data-add-item]")) addItem();
});
// A browser's Back may show the page as it was left, with orders that have moved on since.
addEventListener("pageshow", (event) => {
  if (event.persisted && shown !== undefined) location.reload();
  restoreSelection();
});
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
const firstFinding = document.querySelector(".listing .error");
firstFinding?.parentElement.scrollTo(0, firstFinding.offsetTop - 160);
if (shown !== undefined) setInterval(() => document.hidden || refresh(), REFRESH_EVERY_MS);

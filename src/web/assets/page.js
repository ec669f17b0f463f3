// The pages work without a script. This part comes last: it keeps them fresh, and sets the other parts to work.
// Text goes in through textContent only, so nothing that a sender wrote becomes markup.

const REFRESH_EVERY_MS = 5000;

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

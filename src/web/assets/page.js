// The pages work without this. It adds the browser's language, live counts, sorting and uploads.
// Text goes in through textContent only, so nothing that a sender wrote becomes markup.

const REFRESH_EVERY_MS = 5000;
const languages = navigator.languages;
const timeFormats = {
  instant: new Intl.DateTimeFormat(languages, { dateStyle: "medium", timeStyle: "medium" }),
  // An order's day is the sender's, and no time zone may move it.
  day: new Intl.DateTimeFormat(languages, { dateStyle: "medium", timeZone: "UTC" }),
  hour: new Intl.DateTimeFormat(languages, { timeStyle: "short" }),
};

function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

function localise(root) {
  for (const time of root.querySelectorAll("time")) {
    time.textContent = timeFormats[time.dataset.as ?? "instant"].format(new Date(time.dateTime));
  }
  for (const number of root.querySelectorAll("data")) {
    // Formatting the text, not a float, keeps every digit.
    const decimals = number.value.split(".")[1]?.length ?? 0;
    if (decimals <= 20) {
      number.textContent = new Intl.NumberFormat(languages, { minimumFractionDigits: decimals, maximumFractionDigits: decimals }).format(number.value);
    }
  }
  for (const header of root.querySelectorAll("th[data-sorts]")) {
    header.replaceChildren(element("button", header.textContent, { type: "button", title: "Sort this page", onclick: () => sortBy(header) }));
  }
}

function sortBy(header) {
  const direction = header.ariaSort === "ascending" ? -1 : 1;
  header.ariaSort = direction === 1 ? "ascending" : "descending";
  const collator = new Intl.Collator(languages, { numeric: true });
  const body = header.closest("table").tBodies[0];
  const name = (row) => row.cells[header.cellIndex].textContent.trim();
  body.append(...[...body.rows].sort((one, other) => direction * collator.compare(name(one), name(other))));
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
  const isInUse = live.querySelector("input:focus, button:focus, [aria-sort]") || !getSelection().isCollapsed
    || [...live.querySelectorAll("input:not([type=hidden])")].some((input) => input.value);
  if (!fresh || fresh.innerHTML === shown || isInUse) return;
  shown = fresh.innerHTML;
  const opened = [...live.querySelectorAll("details[open]")].map((details) => details.id);
  const focused = live.querySelector("a:focus")?.href;
  localise(fresh);
  live.replaceWith(fresh);
  opened.forEach((id) => document.getElementById(id)?.toggleAttribute("open", true));
  [...fresh.querySelectorAll("a")].find((link) => link.href === focused)?.focus({ preventScroll: true });
}

async function upload(zone, files) {
  const source = zone.querySelector("select")?.value;
  for (const file of [...files]) {
    const item = element("li", `${file.name} …`);
    zone.querySelector("ul").prepend(item);
    const query = new URLSearchParams({ name: file.name, ...(source && { source }) });
    const answer = await fetch(`/api/v1/files?${query}`, { method: "POST", body: file })
      .then((response) => response.json())
      .catch(() => ({ detail: "It is not known whether it arrived; it may be too large. Sending it again is safe." }));
    const why = answer.detail ?? answer.findings.find((finding) => finding.severity === "error")?.message ?? "";
    item.replaceChildren(
      answer.id ? element("a", file.name, { href: `/files/${answer.id}` }) : element("span", file.name),
      element("span", answer.outcome ?? "not taken", { className: `badge ${answer.outcome ?? "failed"}` }),
      element("span", why, { className: "dim" }),
    );
  }
  await refresh();
}

function acceptUploads(zone) {
  zone.querySelector("input").onchange = async ({ target }) => {
    await upload(zone, target.files);
    target.value = "";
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

localise(document);
document.querySelectorAll("#upload").forEach(acceptUploads);
document.querySelectorAll("[data-back]").forEach((button) => Object.assign(button, { hidden: false, onclick: () => history.back() }));
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
const firstFinding = document.querySelector(".listing .error");
firstFinding?.parentElement.scrollTo(0, firstFinding.offsetTop - 160);
if (shown !== undefined) setInterval(() => document.hidden || refresh(), REFRESH_EVERY_MS);

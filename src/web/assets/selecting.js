// Ticking orders in a list.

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

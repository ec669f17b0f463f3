// Taking the files that are dropped or chosen.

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

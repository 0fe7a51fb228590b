// Comforts only: every page works without this script.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const busy = document.getElementById("busy");
let isWaiting = false;

function tell(words) {
  busy.hidden = !words;
  busy.querySelector("span").textContent = words || "";
}

// A download leaves the page standing, so nothing tells us when it ends.
function tellOfDownload() {
  tell("Making the file…");
  setTimeout(() => isWaiting || tell(null), 2500);
}

document.addEventListener("submit", (event) => {
  const about = event.submitter?.dataset ?? {};
  // A question may quote what was typed, as {name}.
  const question = about.ask?.replace(/\{(\w+)\}/g, (all, name) => event.target.elements[name]?.value ?? all);
  if (isWaiting || (question && !confirm(question))) return event.preventDefault();
  if ("download" in about) return tellOfDownload();
  isWaiting = true;
  setTimeout(() => isWaiting && tell(about.busy || "Working…"), about.busy ? 0 : 400);
});
function stopWaiting() {
  isWaiting = false;
  tell(null);
}
addEventListener("pageshow", stopWaiting);
addEventListener("keydown", (event) => event.key === "Escape" && stopWaiting());
all("a[data-download]").forEach((link) => link.addEventListener("click", tellOfDownload));

all("input[type=file]").forEach((input) => {
  const zone = input.closest(".drop");
  const button = input.form.querySelector("[data-without-script]");
  const send = (files) => {
    const isTooLarge = files[0]?.size > Number(input.dataset.most);
    input.setCustomValidity(
      files.length > 1 ? "Drop one file at a time."
        : isTooLarge ? `This file is over ${input.dataset.most / 2 ** 20} MB. Send only the pages with results.` : "",
    );
    if (files.length && input.reportValidity()) {
      input.files = files;
      input.form.requestSubmit(button);
    } else {
      input.value = "";
      setTimeout(() => input.setCustomValidity(""), 6000);
    }
  };
  button.hidden = true;
  addEventListener("pageshow", () => (input.value = ""));
  input.addEventListener("change", () => send(input.files));
  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", name === "dragover");
      if (name === "drop") send(event.dataTransfer.files);
    });
  }
});

all("[data-copy]").forEach((button) => {
  const source = document.getElementById(button.dataset.copy);
  button.hidden = false;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(source.textContent);
      button.textContent = "Copied";
    } catch {
      // Without TLS there is no clipboard.
      source.closest("details")?.setAttribute("open", "");
      getSelection().selectAllChildren(source);
      button.textContent = document.execCommand("copy") ? "Copied" : "Selected: now copy it";
    }
  });
});

all("table[data-sortable] thead th").forEach((heading) => {
  const table = heading.closest("table");
  const button = Object.assign(document.createElement("button"), { type: "button", className: "link" });
  const key = (row) => row.cells[heading.cellIndex].dataset.order ?? row.cells[heading.cellIndex].textContent.trim();
  const compare = (a, b) => a - b || a.localeCompare(b, undefined, { numeric: true });
  button.append(...heading.childNodes);
  heading.append(button);
  button.addEventListener("click", () => {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    all("th", table).forEach((each) => each.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    table.tBodies[0].append(...[...table.tBodies[0].rows].sort((a, b) => sign * compare(key(a), key(b))));
  });
});

// In the review, a control lights up its place in the original.
all("[data-shows]").forEach((control) => {
  const light = () => {
    const original = document.querySelector(".original");
    const frame = original.getBoundingClientRect();
    for (const mark of all("[data-mark]")) {
      const place = mark.classList.toggle("lit", mark.dataset.mark === control.dataset.shows) && mark.getBoundingClientRect();
      if (place && (place.top < frame.top || place.bottom > frame.bottom)) original.scrollTop += place.top - frame.top - frame.height / 2;
      if (place && (place.left < frame.left || place.right > frame.right)) original.scrollLeft += place.left - frame.left - frame.width / 2;
    }
  };
  control.addEventListener("focusin", light);
  control.addEventListener("mouseenter", light);
});

addEventListener("beforeprint", () => all("details:not(.action):not([open])").forEach((each) => (each.open = true)));
document.querySelector("[aria-invalid]")?.focus();

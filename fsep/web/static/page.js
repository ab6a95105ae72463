// The page works as plain forms. This follows running jobs, keeps what is typed, takes dropped files and lights wells.
const POLL_MS = 500;
const DOUBLE_CLICK_MS = 1000;
const main = document.querySelector("main");
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// What is typed and not sent yet. It is kept for this tab and this address, so that a reload loses nothing.

const isTick = (control) => control.type === "checkbox" || control.type === "radio";
const controls = (form) => all("input:not([type=file]), select", form);
const valueOf = (control) => (isTick(control) ? control.checked : control.value);
const draftKey = (form) => `${location.pathname} ${form.id}`;

function sentValueOf(control) {
  if (control.options) return ([...control.options].find((option) => option.defaultSelected) ?? control.options[0]).value;
  return isTick(control) ? control.defaultChecked : control.defaultValue;
}

const isEdited = (form) => controls(form).some((control) => valueOf(control) !== sentValueOf(control));

function keepDraft(form) {
  if (isEdited(form)) sessionStorage.setItem(draftKey(form), JSON.stringify(controls(form).map(valueOf)));
  else sessionStorage.removeItem(draftKey(form));
}

function restoreDraft(form) {
  const draft = JSON.parse(sessionStorage.getItem(draftKey(form)));
  if (draft?.length !== controls(form).length) return;
  controls(form).forEach((control, k) => {
    control[isTick(control) ? "checked" : "value"] = draft[k];
    if (draft[k] !== sentValueOf(control)) control.closest("details")?.setAttribute("open", "");
  });
}

// Nobody should search, or download a sheet, under settings other than those that they see.
function holdBackLaterSteps() {
  let held = false;
  for (const section of all("section")) {
    section.inert = held;
    for (const form of all("form[data-rules]", section)) {
      const unsent = isEdited(form) || "refused" in form.dataset;
      form.classList.toggle("edited", unsent);
      held ||= unsent;
    }
    for (const files of all(".files, .maps", section)) files.inert = held;
  }
}

function noteEdit(form) {
  keepDraft(form);
  holdBackLaterSteps();
}

let lastSent = -Infinity;

// A double click must not start a second search, which nobody would watch.
function send(event) {
  if (event.timeStamp - lastSent < DOUBLE_CLICK_MS) return event.preventDefault();
  lastSent = event.timeStamp;
  sessionStorage.removeItem(draftKey(event.target));
}

// Files

function takeFile(input) {
  const file = input.files[0];
  const most = Number(input.dataset.most);
  input.form.querySelector(".too-large")?.remove();
  if (file?.size > most) {
    const message = Object.assign(document.createElement("p"), { className: "failure too-large", role: "alert" });
    message.textContent = `${file.name}: past the limit of ${most.toLocaleString("en")} ${input.dataset.unit}.`;
    input.form.prepend(message);
    input.value = "";
  } else if (file && "atOnce" in input.dataset) {
    input.form.requestSubmit();
  }
}

function dropFile(event) {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault(); // A file that misses its box must not replace the page.
  const input = event.target.closest(".drop")?.querySelector("input:enabled");
  if (!input) return;
  const first = new DataTransfer();
  first.items.add(event.dataTransfer.files[0]);
  input.files = first.files;
  takeFile(input);
}

// Plate maps

function downColumns(plate) {
  return all("td.lit", plate).sort((one, other) => one.cellIndex - other.cellIndex);
}

function lightPool() {
  const pool = document.querySelector("[name=lit]:checked");
  if (!pool) return;
  for (const well of all("td[data-pools]")) {
    well.classList.toggle("lit", well.dataset.pools.split(" ").includes(pool.value));
  }
  const samples = all(".maps .plate").flatMap(downColumns).slice(0, -1); // The last is the pool's own well.
  const names = samples.map((well) => well.textContent).join(", ");
  const words = `Pool ${pool.value}, in ${pool.dataset.well}, takes the ${samples.length} marked ●: ${names}`;
  document.getElementById("lit").textContent = pool.value && words;
}

// Running jobs. A section is replaced only when it changes outside its live part, so its buttons keep the focus.

function stillPart(section) {
  const copy = section.cloneNode(true);
  copy.querySelector(".live")?.replaceChildren();
  return copy.outerHTML;
}

const served = new Map(all("section").map((section) => [section.id, stillPart(section)]));

function update(fresh) {
  const section = document.getElementById(fresh.id);
  if (served.get(fresh.id) === stillPart(fresh)) {
    section.querySelector(".live")?.replaceWith(fresh.querySelector(".live"));
    return;
  }
  served.set(fresh.id, stillPart(fresh));
  const focused = section.contains(document.activeElement);
  section.replaceWith(fresh);
  all("form", fresh).forEach(restoreDraft);
  if (focused) fresh.focus({ preventScroll: true });
  const headline = fresh.querySelector(".headline");
  if (headline) document.getElementById("news").textContent = headline.textContent;
}

async function follow() {
  let busy = "busy" in main.dataset;
  while (busy) {
    await new Promise((wake) => setTimeout(wake, POLL_MS));
    const text = await fetch(location.href).then((answer) => answer.ok && answer.text()).catch(() => false);
    document.getElementById("lost").hidden = Boolean(text);
    if (!text) continue;
    const fresh = new DOMParser().parseFromString(text, "text/html").querySelector("main");
    all("section", fresh).forEach(update);
    holdBackLaterSteps();
    busy = main.toggleAttribute("data-busy", "busy" in fresh.dataset);
  }
}

// Print

function openForPrint() {
  const closed = all("details:not([open])").filter((details) => !details.closest("form, .screen"));
  closed.forEach((details) => (details.open = true));
  addEventListener("afterprint", () => closed.forEach((details) => (details.open = false)), { once: true });
}

main.addEventListener("input", ({ target }) => {
  // Whoever fills in a choice's blank means that choice.
  const radio = target.closest(".choice, .role")?.querySelector("[name=choice], [value=part]");
  if (radio && !isTick(target)) radio.checked = true;
  if (target.form) noteEdit(target.form);
});
main.addEventListener("change", ({ target }) => {
  if (target.type === "file") takeFile(target);
  else if (target.name === "lit") lightPool();
});
main.addEventListener("reset", ({ target }) => setTimeout(noteEdit, 0, target));
main.addEventListener("submit", send);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", dropFile);
addEventListener("beforeprint", openForPrint);

all("form").forEach(restoreDraft);
holdBackLaterSteps();
lightPool();
follow();

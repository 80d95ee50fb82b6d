// Redraws the record beside the mapping editor, keeps its rows true, and offers the fields to each
// template.

const PAUSE_MS = 250;

const form = document.querySelector("form.mapping");
const frame = form.querySelector("iframe");
const status = form.querySelector('[role="status"]');
const fieldNames = JSON.parse(document.getElementById("field-names").textContent);
// What a row held before an edit elsewhere made it public, for when that edit is taken back.
const whenPrivate = new Map();
let timer, request;

async function redraw() {
  request = new AbortController();
  remember();
  const body = new FormData(form);
  body.delete("toml");
  try {
    const options = { method: "POST", body, redirect: "error", signal: request.signal };
    const reply = await fetch(form.dataset.sample, options);
    if (!reply.ok) throw new Error(reply.statusText);
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const live = JSON.parse(page.getElementById("live").textContent);
    showProblems(live.problems);
    Object.entries(live.fields).forEach(showState);
    for (const [prefix, text] of Object.entries(live.rules)) form.elements[`${prefix}-element`].options[0].text = text;
    // Only the main part is replaced, which keeps the reader's place in the page.
    frame.contentDocument.querySelector("main").replaceWith(page.querySelector("main"));
    status.textContent = "";
  } catch (error) {
    if (error.name !== "AbortError") status.textContent = form.dataset.offline;
  }
}

function showProblems(problems) {
  for (const list of form.querySelectorAll("[data-errors]")) {
    const own = problems.filter((problem) => problem.place === list.dataset.errors);
    list.replaceChildren(...own.map(({ message }) => Object.assign(document.createElement("p"), { textContent: message })));
  }
}

// An edit in another row may have made this field public, which its own row must then say.
function showState([prefix, state]) {
  const menu = form.elements[`${prefix}-element`];
  const row = menu.closest(".row");
  const [privately, elsewhere] = menu.options;
  privately.text = state.private;
  elsewhere.text = state.elsewhere;
  row.querySelector(".remark").textContent = state.remark;
  row.classList.toggle("shows", state.shows);
  const [reason, wasNamed] = ["reason", "was_named"].map((name) => form.elements[`${prefix}-${name}`]);
  if (state.goesElsewhere && privately.selected) {
    whenPrivate.set(menu, [privately.value, reason.value, wasNamed.value]);
    [privately.value, reason.value, wasNamed.value] = ["private", "", "True"];
    elsewhere.selected = true;
  } else if (!state.goesElsewhere && elsewhere.selected && whenPrivate.has(menu)) {
    [privately.value, reason.value, wasNamed.value] = whenPrivate.get(menu);
    whenPrivate.delete(menu);
    privately.selected = true;
  }
}

// A field that goes to an element starts with its own name as its label, if that is in Chinese.
function proposeLabel(menu) {
  const row = menu.closest(".row");
  const label = row.querySelector(".row-label input");
  const name = row.ariaLabel.split("/").at(-1);
  const isBare = menu.selectedIndex < 2 || menu.value === "title";
  if (label.value === label.dataset.proposed || !("proposed" in label.dataset || label.value)) {
    label.value = label.dataset.proposed = !isBare && /^\p{sc=Han}+$/u.test(name) ? name : "";
  }
}

function offerFields(input) {
  const menu = document.createElement("select");
  menu.className = "insert";
  menu.ariaLabel = form.dataset.insert;
  menu.append(new Option(form.dataset.insert, ""));
  // Filled on demand, since a file may have hundreds of fields and as many rules.
  const fill = () => menu.length > 1 || menu.append(...fieldNames.map((name) => new Option(name, name)));
  for (const event of ["focus", "pointerdown"]) menu.addEventListener(event, fill);
  menu.addEventListener("change", () => {
    const source = input.closest(".row")?.querySelector('[name$="-source"]');
    if (input.name.endsWith("-only_if") || source?.value === "field") input.value = menu.value;
    else input.setRangeText(`{${menu.value}}`, input.selectionStart, input.selectionEnd, "end");
    menu.value = "";
    input.focus();
  });
  input.setSelectionRange(input.value.length, input.value.length);
  input.after(menu);
}

// The browser would put edits back by their names, even into a form whose rows have since moved.
const controls = [...form.elements].filter((each) => each.name && !/file|submit|hidden/.test(each.type));
const stateOf = (each) => (each.type === "checkbox" ? "checked" : each.options ? "selectedIndex" : "value");
const typed = () => controls.map((each) => each[stateOf(each)]);
const drawn = JSON.stringify([form.getAttribute("action"), [...form.querySelectorAll(".row")].map((row) => row.ariaLabel), controls.map((each) => each.name)]);

function remember() {
  history.replaceState({ drawn, typed: typed() }, "");
}

function comeBack({ persisted }) {
  const isBack = persisted || performance.getEntriesByType("navigation")[0].type === "back_forward";
  if (!isBack || history.state?.drawn !== drawn) return;
  controls.forEach((each, place) => (each[stateOf(each)] = history.state.typed[place]));
  redraw();
}

function stayOnTheRecord() {
  frame.contentDocument.addEventListener("click", (event) => {
    if (event.target.closest("a:not([target])")) event.preventDefault();
  });
}

form.addEventListener("input", ({ target }) => {
  if (target.matches('[name^="field-"][name$="-element"]')) proposeLabel(target);
  // A reply that is on its way describes the form as it was.
  request?.abort();
  clearTimeout(timer);
  timer = setTimeout(redraw, PAUSE_MS);
});
form.addEventListener("change", remember);
addEventListener("pageshow", comeBack);
frame.addEventListener("load", stayOnTheRecord);
stayOnTheRecord();
document.getElementById("redraw").hidden = true;
if (fieldNames.length) form.querySelectorAll('[data-template], [name$="-only_if"]').forEach(offerFields);
// A new row has the focus, and may have been typed in, before this script runs.
if (form.querySelector("[autofocus]")) redraw();

// Redraws the record beside the mapping form, and offers the fields to each template.

const PAUSE_MS = 250;

const form = document.querySelector("form.mapping");
const frame = form.querySelector("iframe");
const status = form.querySelector('[role="status"]');
const fieldNames = JSON.parse(document.getElementById("field-names").textContent);
let timer, request;

async function redraw() {
  request?.abort();
  request = new AbortController();
  const body = new FormData(form);
  body.delete("toml");
  try {
    const options = { method: "POST", body, redirect: "error", signal: request.signal };
    const reply = await fetch(form.dataset.sample, options);
    if (!reply.ok) throw new Error(reply.statusText);
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    // Only the main part is replaced, which keeps the reader's place in the page.
    frame.contentDocument.querySelector("main").replaceWith(page.querySelector("main"));
    status.textContent = "";
  } catch (error) {
    if (error.name !== "AbortError") status.textContent = form.dataset.offline;
  }
}

function offerFields(input) {
  const menu = document.createElement("select");
  menu.className = "insert";
  menu.ariaLabel = form.dataset.insert;
  menu.append(new Option(form.dataset.insert, ""), ...fieldNames.map((name) => new Option(name, name)));
  menu.addEventListener("change", () => {
    input.setRangeText(`{${menu.value}}`, input.selectionStart, input.selectionEnd, "end");
    menu.value = "";
    input.focus();
  });
  input.setSelectionRange(input.value.length, input.value.length);
  input.after(menu);
}

function stayOnTheRecord() {
  frame.contentDocument.addEventListener("click", (event) => {
    if (event.target.closest("a:not([target])")) event.preventDefault();
  });
}

form.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(redraw, PAUSE_MS);
});
frame.addEventListener("load", stayOnTheRecord);
stayOnTheRecord();
document.getElementById("redraw").hidden = true;
if (fieldNames.length) form.querySelectorAll("[data-template]").forEach(offerFields);

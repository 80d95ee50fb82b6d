// Redraws the page beside a row's form as it is typed in, and adds an input without a reload.

const PAUSE_MS = 250;

const form = document.querySelector("form.editing");
const frame = form.querySelector("iframe");
const status = form.querySelector('[role="status"]');
let timer, request;

async function redraw() {
  request = new AbortController();
  const body = new FormData(form);
  body.delete("pictures");
  body.set("button", "sample");
  try {
    const reply = await fetch(location.href, { method: "POST", body, redirect: "error", signal: request.signal });
    if (!reply.ok) throw new Error(reply.statusText);
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    // Only the main part is replaced, which keeps the reader's place in the page.
    frame.contentDocument.querySelector("main").replaceWith(page.querySelector("main"));
    status.textContent = "";
  } catch (error) {
    if (error.name !== "AbortError") status.textContent = form.dataset.offline;
  }
}

function addInput(field) {
  const values = field.querySelector(".source-values");
  const input = values.lastElementChild.cloneNode();
  input.id = input.name = input.name.replace(/\d+$/, values.children.length);
  input.value = "";
  values.append(input);
  input.focus();
}

function stayOnTheRecord() {
  frame.contentDocument.addEventListener("click", (event) => {
    if (event.target.closest("a:not([target])")) event.preventDefault();
  });
}

form.addEventListener("input", () => {
  // A reply that is on its way describes the form as it was.
  request?.abort();
  clearTimeout(timer);
  timer = setTimeout(redraw, PAUSE_MS);
});
form.addEventListener("click", (event) => {
  const button = event.target.closest('button[value^="more:"]');
  if (!button) return;
  event.preventDefault();
  addInput(button.closest(".source-field"));
});
frame.addEventListener("load", stayOnTheRecord);
stayOnTheRecord();
document.getElementById("redraw").remove();
// A faulty field has the focus, and may have been typed in, before this script runs.
if ([...form.querySelectorAll(".source-values > *")].some((input) => input.value !== input.defaultValue)) redraw();

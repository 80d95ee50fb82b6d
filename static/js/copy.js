// <button data-copy="id" data-done="…" data-failed="…" hidden> copies the text of that element.

const FEEDBACK_MS = 2500;

async function copy(source) {
  try {
    await navigator.clipboard.writeText(source.textContent);
    return true;
  } catch {
    // Plain http has no clipboard API. If this fails too, the text is left selected.
    getSelection().selectAllChildren(source);
    return document.execCommand("copy");
  }
}

for (const button of document.querySelectorAll("[data-copy]")) {
  const status = button.parentElement.querySelector("[role=status]");
  let timer;
  button.hidden = false;
  button.addEventListener("click", async () => {
    const copied = await copy(document.getElementById(button.dataset.copy));
    status.textContent = copied ? button.dataset.done : button.dataset.failed;
    clearTimeout(timer);
    if (copied) timer = setTimeout(() => (status.textContent = ""), FEEDBACK_MS);
  });
}

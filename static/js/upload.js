// Takes dropped files, and refuses what is over the limits before it is sent.

const zone = document.querySelector(".drop-zone");
const input = zone.querySelector("input");
const status = input.form.querySelector('[role="status"]');

function check() {
  const { maxBytes, maxFiles, tooLarge, tooMany } = input.dataset;
  const large = [...input.files].find((file) => file.size > Number(maxBytes));
  const many = input.files.length > Number(maxFiles);
  input.setCustomValidity(large ? `${large.name}: ${tooLarge}` : many ? tooMany : "");
  input.reportValidity();
}

// Anywhere on the page, or a near miss would open the file in place of the workbench.
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  zone.classList.add("over");
});
document.addEventListener("dragleave", () => zone.classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  zone.classList.remove("over");
  input.files = event.dataTransfer.files;
  check();
});
input.addEventListener("change", check);
input.form.addEventListener("submit", () => (status.textContent = status.dataset.sending));

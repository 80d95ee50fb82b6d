// Marks the frames of images that failed to load, before or after this script ran.

function markDead(image) {
  const frame = image.closest(".frame");
  frame?.classList.add("dead");
  if (frame?.matches("a")) frame.inert = true;
}

document.addEventListener(
  "error",
  ({ target }) => target instanceof HTMLImageElement && markDead(target),
  true,
);

for (const image of document.querySelectorAll(".frame img")) {
  if (image.complete && image.currentSrc && !image.naturalWidth) markDead(image);
}

// A player whose file fails to load, before or after this script ran, gives way to its notice.

function showNotice(player) {
  player.hidden = true;
  player.closest(".player").querySelector(".notice").hidden = false;
}

document.addEventListener(
  "error",
  ({ target }) => target instanceof HTMLMediaElement && showNotice(target),
  true,
);

for (const player of document.querySelectorAll(".player :is(audio, video)")) {
  if (player.error) showNotice(player);
}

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

// A time in a transcript moves its player, without loading the page again.
document.addEventListener("click", (event) => {
  const link = event.target.closest(".cues .full-text a");
  const name = link?.closest(".text").dataset.recording;
  const player = name && document.querySelector(`[data-name="${CSS.escape(name)}"] :is(audio, video)`);
  if (!player || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  document.querySelector(".full-text .opened")?.classList.remove("opened");
  document.querySelector(".cued")?.remove();
  link.parentElement.classList.add("opened");
  player.currentTime = Number(link.hash.replace("#t=", ""));
  player.scrollIntoView({ block: "nearest" });
  player.play().catch(() => {});
});

// Browsers draw no captions for a sound, so they go beneath its player.
for (const player of document.querySelectorAll(".player audio:has(track)")) {
  const caption = Object.assign(document.createElement("p"), { className: "caption" });
  const showCues = ({ target }) => {
    if (!caption.isConnected) player.after(caption);
    player.parentElement.querySelector(".cued")?.remove();
    const cues = [...(target.activeCues ?? [])];
    caption.textContent = cues.map((cue) => cue.getCueAsHTML().textContent).join("\n");
  };
  for (const track of player.textTracks) track.addEventListener("cuechange", showCues);
}

const opened = document.querySelector("#heard");
if (opened) opened.parentElement.scrollTop = opened.offsetTop - opened.parentElement.clientHeight / 3;

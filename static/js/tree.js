// Loads a collection's tree as it opens. Without this, a link to further entries leads to a page.

async function load(link) {
  const entry = link.parentElement;
  if (entry.ariaBusy) return;
  entry.ariaBusy = "true";
  try {
    const response = await fetch(link.href);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const entries = [...page.querySelector(".tree > ul").children];
    const hadFocus = document.activeElement === link;
    const nearest = entry.nextElementSibling ? entries.at(-1) : entries[0];
    entry.replaceWith(...entries);
    if (hadFocus) nearest.querySelector("a").focus();
  } catch {
    // The link stays, and now leads to its page.
    entry.ariaBusy = null;
    link.dataset.failed = "";
  }
}

for (const tree of document.querySelectorAll(".tree")) {
  tree.addEventListener("click", (event) => {
    const link = event.target.closest(".further > a:not([data-failed])");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    load(link);
  });
  // A toggle does not bubble.
  tree.addEventListener("toggle", ({ target }) => {
    const link = target.querySelector(":scope > ul > .further:only-child > a");
    if (target.open && link) load(link);
  }, true);

  const current = tree.querySelector("[aria-current]");
  if (current) tree.scrollTop = current.getBoundingClientRect().top - tree.getBoundingClientRect().top - tree.clientHeight / 2;
}

// Keeps the licence's download button on the picture that is shown, and the others in its list.

const links = [...document.querySelectorAll(".licence-files a[data-place]")];
const files = links.map(({ href, download, dataset }) => ({
  href,
  download,
  place: Number(dataset.place),
}));

export function offerDownload(place) {
  if (!links.length) return;
  const shown = files.find((file) => file.place === place);
  // A picture that the record only links to has no download.
  links[0].hidden = !shown;
  if (!shown) return;
  [shown, ...files.filter((file) => file !== shown)].forEach(({ href, download, place }, index) => {
    const link = links[index];
    Object.assign(link, { href, download, textContent: link.textContent.replace(/\d+/, place) });
  });
}

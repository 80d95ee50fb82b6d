// Opens a record's pictures in place. Until then they are links, and the page scrolls over them.

import { FullScreen } from "./viewer/full-screen.js";
import { followGestures } from "./viewer/gestures.js";
import { Stage } from "./viewer/stage.js";

const ZOOM_STEP = 1.6;
const PAN_STEP = 80;
const GLIDE = { glide: true };
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const KEYS = {
  "+": "in",
  "=": "in",
  "-": "out",
  0: "whole",
  f: "full",
  F: "full",
  PageUp: "previous",
  PageDown: "next",
};

const plates = document.querySelector(".plates");
const lead = plates.querySelector(".lead");
const strip = plates.querySelector(".strip");
const viewer = plates.querySelector(".viewer");
const surface = viewer.querySelector(".surface");
const buttons = viewer.querySelectorAll("[data-action]");
const pages = [...(strip?.querySelectorAll("a") ?? [lead])].map((link) => ({
  link,
  address: link.href,
  service: link.dataset.service,
  description: link.querySelector("img").alt,
}));
const stage = new Stage(surface.querySelector("canvas"), showState);
const fullScreen = new FullScreen(plates, showState);
let current = 0;

const actions = {
  previous: () => turnTo(current - 1),
  next: () => turnTo(current + 1),
  out: () => stage.zoom(1 / ZOOM_STEP, undefined, GLIDE),
  in: () => stage.zoom(ZOOM_STEP, undefined, GLIDE),
  whole: () => stage.zoom(0, undefined, GLIDE),
  full: () => (fullScreen.isOn ? fullScreen.leave() : fullScreen.enter()),
  close,
};

function open() {
  [viewer.hidden, lead.hidden] = [false, true];
  showCurrent();
  surface.focus({ preventScroll: true });
  plates.scrollIntoView({ block: "nearest" });
}

function close() {
  fullScreen.leave();
  [viewer.hidden, lead.hidden] = [true, false];
  stage.clear();
  (lead.inert ? pages[current].link : lead).focus();
}

function showCurrent() {
  const { address, service, description } = pages[current];
  surface.setAttribute("aria-label", description);
  if (strip) viewer.querySelector("output").value = `${current + 1} / ${pages.length}`;
  stage.show(address, service);
}

function turnTo(index) {
  if (index === current || !pages[index]) return;
  const hadFocus = strip.contains(document.activeElement);
  current = index;
  const { link, address, description } = pages[current];
  markStrip();
  if (hadFocus) link.focus({ preventScroll: true });
  strip.scrollTo({ left: link.offsetLeft - (strip.clientWidth - link.offsetWidth) / 2 });
  lead.classList.remove("dead");
  Object.assign(lead, { href: address, inert: false });
  Object.assign(lead.querySelector("img"), { src: address, alt: description });
  if (!viewer.hidden) showCurrent();
}

// The strip is one stop for Tab, however long it is.
function markStrip() {
  pages.forEach(({ link }, index) => {
    link.tabIndex = index === current ? 0 : -1;
    link.setAttribute("aria-current", index === current);
  });
}

// Not `disabled`, which would drop the focus of a button that has just done its last step.
function showState() {
  const { camera, hasPicture } = stage;
  const isWhole = !hasPicture || camera.isWhole;
  const spent = {
    previous: current === 0,
    next: current === pages.length - 1,
    out: isWhole,
    whole: isWhole,
    in: !hasPicture || camera.isClosest,
  };
  for (const button of buttons) {
    const { action } = button.dataset;
    if (action in spent) button.setAttribute("aria-disabled", spent[action]);
    if (action === "full") button.setAttribute("aria-pressed", fullScreen.isOn);
  }
  surface.classList.toggle("zoomed", !isWhole);
}

function responseTo({ key, target }) {
  if (strip?.contains(target)) {
    const ends = { Home: 0, End: pages.length - 1 };
    const index = { ArrowLeft: current - 1, ArrowRight: current + 1, ...ends }[key];
    if (index !== undefined) return () => turnTo(index);
  }
  if (viewer.hidden) return key === " " && target === lead ? open : null;
  if (key === "Escape") return fullScreen.isOn ? actions.full : close;
  if (!(key in ARROWS)) return actions[KEYS[key]];
  const [right, down] = ARROWS[key];
  if (stage.hasPicture && !stage.camera.isWhole) {
    return () => stage.pan(right * PAN_STEP, down * PAN_STEP, GLIDE);
  }
  return right ? () => turnTo(current - right) : null;
}

// With these held, a link opens in another tab and a key is the browser's.
const isModified = (event) => event.ctrlKey || event.metaKey || event.altKey;

plates.addEventListener("keydown", (event) => {
  const respond = !isModified(event) && responseTo(event);
  if (!respond) return;
  event.preventDefault();
  respond();
});

plates.addEventListener("click", (event) => {
  const control = event.target.closest("a, [data-action]");
  if (!control || isModified(event) || event.shiftKey) return;
  event.preventDefault();
  if (control === lead) open();
  else if (control.dataset.action) actions[control.dataset.action]();
  else turnTo(pages.findIndex(({ link }) => link === control));
});

followGestures(surface, stage, (step) => turnTo(current + step));
lead.setAttribute("role", "button");
lead.querySelector(".invitation").hidden = false;
if (strip) markStrip();

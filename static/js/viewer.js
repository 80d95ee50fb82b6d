// Opens a record's pictures in place. Until then they are links, and the page scrolls over them.

import { offerDownload } from "./viewer/downloads.js";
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

// With these held, a link opens in another tab and a key is the browser's.
const isModified = (event) => event.ctrlKey || event.metaKey || event.altKey;

// An element of its own, so that it also starts when the workbench swaps a preview's content.
class RecordPictures extends HTMLElement {
  current = 0;
  actions = {
    previous: () => this.turnTo(this.current - 1),
    next: () => this.turnTo(this.current + 1),
    out: () => this.stage.zoom(1 / ZOOM_STEP, undefined, GLIDE),
    in: () => this.stage.zoom(ZOOM_STEP, undefined, GLIDE),
    whole: () => this.stage.zoom(0, undefined, GLIDE),
    full: () => (this.fullScreen.isOn ? this.fullScreen.leave() : this.fullScreen.enter()),
    close: () => this.close(),
  };

  connectedCallback() {
    if (this.stage) return;
    this.plates = this.querySelector(".plates");
    this.lead = this.querySelector(".lead");
    this.strip = this.querySelector(".strip");
    this.viewer = this.querySelector(".viewer");
    this.surface = this.querySelector(".surface");
    this.pages = [...(this.strip?.querySelectorAll("a") ?? [this.lead])].map((link) => ({
      link,
      address: link.href,
      service: link.dataset.service,
      description: link.querySelector("img").alt,
    }));
    this.stage = new Stage(this.querySelector("canvas"), () => this.showState());
    this.fullScreen = new FullScreen(this.plates, () => this.showState());
    followGestures(this.surface, this.stage, (step) => this.turnRight(step));
    this.addEventListener("keydown", this.onKey);
    this.addEventListener("click", this.onClick);
    this.lead.setAttribute("role", "button");
    this.querySelector(".invitation").hidden = false;
    if (this.strip) this.markStrip();
  }

  open() {
    [this.viewer.hidden, this.lead.hidden] = [false, true];
    this.showCurrent();
    this.surface.focus({ preventScroll: true });
    this.plates.scrollIntoView({ block: "nearest" });
  }

  close() {
    this.fullScreen.leave();
    [this.viewer.hidden, this.lead.hidden] = [true, false];
    this.stage.clear();
    (this.lead.inert ? this.pages[this.current].link : this.lead).focus();
  }

  showCurrent() {
    const { address, service, description } = this.pages[this.current];
    const counter = this.querySelector("output");
    if (counter) counter.value = `${this.current + 1} / ${this.pages.length}`;
    this.surface.setAttribute("aria-label", description);
    this.stage.show(address, service);
  }

  turnTo(index) {
    if (index === this.current || !this.pages[index]) return;
    const { lead, strip } = this;
    const { link, address, description } = this.pages[index];
    this.current = index;
    this.markStrip();
    offerDownload(index + 1);
    if (strip.contains(document.activeElement)) link.focus({ preventScroll: true });
    strip.scrollTo({ left: link.offsetLeft - (strip.clientWidth - link.offsetWidth) / 2 });
    lead.classList.remove("dead");
    Object.assign(lead, { href: address, inert: false });
    Object.assign(lead.querySelector("img"), { src: address, alt: description });
    if (!this.viewer.hidden) this.showCurrent();
  }

  // To the picture on the right, or with -1 on the left, whichever way the record is read.
  turnRight(step) {
    this.turnTo(this.current + (this.classList.contains("right-to-left") ? -step : step));
  }

  // The strip is one stop for Tab, however long it is.
  markStrip() {
    this.pages.forEach(({ link }, index) => {
      link.tabIndex = index === this.current ? 0 : -1;
      link.setAttribute("aria-current", index === this.current);
    });
  }

  // Not `disabled`, which would drop the focus of a button that has just done its last step.
  showState() {
    const { camera, hasPicture, isZoomed } = this.stage;
    const spent = {
      previous: this.current === 0,
      next: this.current === this.pages.length - 1,
      out: !isZoomed,
      whole: !isZoomed,
      in: !hasPicture || camera.isClosest,
    };
    for (const button of this.viewer.querySelectorAll("button")) {
      const { action } = button.dataset;
      if (action in spent) button.setAttribute("aria-disabled", spent[action]);
      if (action === "full") button.setAttribute("aria-pressed", this.fullScreen.isOn);
    }
    this.surface.classList.toggle("zoomed", isZoomed);
  }

  onClick(event) {
    const control = event.target.closest("a, button");
    if (!control || isModified(event) || event.shiftKey) return;
    event.preventDefault();
    if (control === this.lead) this.open();
    else if (control.dataset.action) this.actions[control.dataset.action]();
    else this.turnTo(this.pages.findIndex(({ link }) => link === control));
  }

  onKey(event) {
    const respond = !isModified(event) && this.responseTo(event);
    if (!respond) return;
    event.preventDefault();
    respond();
  }

  responseTo({ key, target }) {
    const { actions, stage } = this;
    if (this.strip?.contains(target)) {
      const index = { Home: 0, End: this.pages.length - 1 }[key];
      if (index !== undefined) return () => this.turnTo(index);
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (step) return () => this.turnRight(step);
    }
    if (this.viewer.hidden) return key === " " && target === this.lead ? () => this.open() : null;
    if (key === "Escape") return this.fullScreen.isOn ? actions.full : actions.close;
    if (!(key in ARROWS)) return actions[KEYS[key]];
    const [right, down] = ARROWS[key];
    if (stage.isZoomed) return () => stage.pan(right * PAN_STEP, down * PAN_STEP, GLIDE);
    return right ? () => this.turnRight(-right) : null;
  }
}

customElements.define("record-pictures", RecordPictures);

// Paints one picture on a canvas, as its camera sees it.

import { Camera } from "./camera.js";
import { Tiles } from "./tiles.js";

const GLIDE_MS = 180;
const stillness = matchMedia("(prefers-reduced-motion: reduce)");

export class Stage {
  camera = new Camera();
  #image = null;
  #tiles = null;
  // Stands for the latest `show`, so that a slow picture cannot replace a later one.
  #turn = null;
  #painted = null;
  #glide = null;
  #frame = 0;

  constructor(canvas, onPaint) {
    Object.assign(this, { canvas, onPaint });
    new ResizeObserver(([{ contentRect: { width, height } }]) => {
      if (!width || !height) return;
      this.camera.change({ stage: { width, height } });
      this.#glide = null;
      this.#paint();
    }).observe(canvas);
  }

  get hasPicture() {
    return this.#image !== null;
  }

  get isZoomed() {
    return this.hasPicture && !this.camera.isWhole;
  }

  clear() {
    this.#turn = this.#image = this.#tiles = this.#painted = this.#glide = null;
    this.canvas.parentElement.classList.remove("dead");
    this.#repaint();
  }

  async show(address, service) {
    this.clear();
    const turn = (this.#turn = Symbol());
    const image = Object.assign(new Image(), { referrerPolicy: "no-referrer", src: address });
    const isLoaded = await new Promise((resolve) => {
      image.onload = () => resolve(image.naturalWidth > 0);
      image.onerror = () => resolve(false);
    });
    if (turn !== this.#turn) return;
    this.canvas.parentElement.classList.toggle("dead", !isLoaded);
    if (!isLoaded) return;
    this.#image = image;
    const picture = { width: image.naturalWidth, height: image.naturalHeight };
    this.camera.change({ picture, detail: 1 });
    this.zoom(0);
    const tiles = service && (await Tiles.of(service, () => this.#repaint()));
    if (turn !== this.#turn || !tiles || tiles.width <= picture.width) return;
    this.#tiles = tiles;
    this.camera.change({ detail: tiles.width / picture.width });
    this.#repaint();
  }

  zoom(factor, point, { glide = false } = {}) {
    this.camera.zoom(factor, point);
    this.#moved(glide);
  }

  pan(right, down, { glide = false } = {}) {
    this.camera.pan(right, down);
    this.#moved(glide);
  }

  #moved(glide) {
    const glides = glide && this.#painted && !stillness.matches;
    this.#glide = glides ? { from: this.#painted, start: performance.now() } : null;
    this.#repaint();
  }

  #repaint() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#paint();
    });
  }

  #paint() {
    const { canvas, camera } = this;
    for (const side of ["width", "height"]) {
      const pixels = Math.round(camera.stage[side] * devicePixelRatio);
      if (canvas[side] !== pixels) canvas[side] = pixels;
    }
    const context = canvas.getContext("2d");
    context.clearRect(0, 0, canvas.width, canvas.height);
    if (this.#image) {
      this.#painted = this.#boxNow();
      const box = mapped(this.#painted, (length) => length * devicePixelRatio);
      context.imageSmoothingQuality = "high";
      context.drawImage(this.#image, box.left, box.top, box.width, box.height);
      this.#tiles?.draw(context, box, camera.picture.width);
    }
    this.onPaint();
  }

  #boxNow() {
    const left = this.#glide ? 1 - (performance.now() - this.#glide.start) / GLIDE_MS : 0;
    if (left <= 0) return this.camera.box;
    this.#repaint();
    return mapped(this.camera.box, (to, key) => to + (this.#glide.from[key] - to) * left ** 3);
  }
}

function mapped(box, change) {
  return Object.fromEntries(Object.entries(box).map(([key, value]) => [key, change(value, key)]));
}

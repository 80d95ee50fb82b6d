// The tiles of one picture's IIIF image service. Only those in view are fetched, a few at a time.

const AT_ONCE = 4;
const KEPT = 200;
const TRIES = 4;
const RETRY_MS = 1500;

export class Tiles {
  // By address, those drawn longest ago first.
  #images = new Map();
  #loading = new Set();
  #failures = new Map();
  #resting = new Set();

  // Gives null if the service does not answer: the display copy then has to do.
  static async of(service, onTile) {
    try {
      const response = await fetch(`${service}/info.json`);
      const info = response.ok ? await response.json() : {};
      return info.tiles?.length ? new Tiles(service, info, onTile) : null;
    } catch {
      return null;
    }
  }

  constructor(service, { width, height, tiles: [grid] }, onTile) {
    Object.assign(this, { service, width, height, onTile });
    this.side = grid.width;
    this.factors = [...grid.scaleFactors].sort((a, b) => b - a);
  }

  // `box` is where the whole picture lies on the canvas, over a copy that is `copyWidth` wide.
  draw(context, box, copyWidth) {
    if (box.width <= copyWidth) return;
    const sharper = this.factors.filter((factor) => this.width / factor > copyWidth);
    const wanted = sharper.find((factor) => this.width / factor >= box.width) ?? sharper.at(-1);
    // Coarser tiles that are at hand stand in until the wanted ones arrive.
    for (const factor of sharper.filter((each) => each >= wanted)) {
      for (const { address, place } of this.#inView(factor, box, context.canvas)) {
        const image = this.#images.get(address);
        if (image) {
          context.drawImage(image, ...place);
          this.#keep(address, image);
        } else if (factor === wanted) this.#load(address);
      }
    }
  }

  // From the middle outwards.
  #inView(factor, box, canvas) {
    const span = this.side * factor;
    const cuts = (start, shown, length, room) => {
      const scale = shown / length;
      const found = [];
      const first = Math.max(Math.floor(-start / scale / span), 0) * span;
      for (let from = first; from < length && start + from * scale < room; from += span) {
        const size = Math.min(span, length - from);
        // Whole pixels, so that no seam shows between neighbours.
        const [at, end] = [from, from + size].map((edge) => Math.round(start + edge * scale));
        const pixels = Math.ceil(size / factor);
        found.push({ from, size, pixels, at, extent: end - at, away: (at + end - room) / 2 });
      }
      return found;
    };
    const rows = cuts(box.top, box.height, this.height, canvas.height);
    const tiles = cuts(box.left, box.width, this.width, canvas.width).flatMap((x) =>
      rows.map((y) => ({
        address: [
          this.service,
          [x.from, y.from, x.size, y.size],
          [x.pixels, y.pixels],
          "0/default.jpg",
        ].join("/"),
        place: [x.at, y.at, x.extent, y.extent],
        away: Math.hypot(x.away, y.away),
      })),
    );
    return tiles.sort((a, b) => a.away - b.away);
  }

  async #load(address) {
    if (this.#loading.size >= AT_ONCE || this.#loading.has(address)) return;
    if (this.#resting.has(address)) return;
    this.#loading.add(address);
    const image = Object.assign(new Image(), { src: address });
    try {
      await image.decode();
      this.#keep(address, image);
    } catch {
      this.#rest(address);
    }
    this.#loading.delete(address);
    this.onTile();
  }

  // A busy server turns tiles away, so each is asked for a few times, ever more slowly.
  #rest(address) {
    const failures = (this.#failures.get(address) ?? 0) + 1;
    this.#failures.set(address, failures);
    this.#resting.add(address);
    if (failures >= TRIES) return;
    setTimeout(() => {
      this.#resting.delete(address);
      this.onTile();
    }, RETRY_MS * failures ** 2);
  }

  #keep(address, image) {
    this.#images.delete(address);
    this.#images.set(address, image);
    if (this.#images.size > KEPT) this.#images.delete(this.#images.keys().next().value);
  }
}

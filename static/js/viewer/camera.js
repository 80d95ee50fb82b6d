// Which part of a picture is in view. Lengths are CSS pixels of the stage, or pixels of the picture.

const MARGIN = 16;
// How far a picture may be enlarged beyond its own pixels.
const OVERZOOM = 2;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Camera {
  stage = { width: 1, height: 1 };
  picture = { width: 1, height: 1 };
  // How many of the tiles' pixels there are to one of the picture's.
  detail = 1;
  scale = 1;
  // The point of the picture that is in the middle of the stage.
  x = 0;
  y = 0;

  get least() {
    const fit = (side) => Math.max(this.stage[side] - 2 * MARGIN, 1) / this.picture[side];
    return Math.min(fit("width"), fit("height"), OVERZOOM * this.detail);
  }

  get most() {
    return Math.max(OVERZOOM * this.detail, 2 * this.least);
  }

  get isWhole() {
    return this.scale < this.least * 1.001;
  }

  get isClosest() {
    return this.scale > this.most * 0.999;
  }

  // Where the picture lies on the stage.
  get box() {
    return {
      left: this.stage.width / 2 - this.x * this.scale,
      top: this.stage.height / 2 - this.y * this.scale,
      width: this.picture.width * this.scale,
      height: this.picture.height * this.scale,
    };
  }

  // Takes a new stage, picture or detail. A picture that was whole stays so.
  change(parts) {
    const wasWhole = this.isWhole;
    Object.assign(this, parts);
    this.zoom(wasWhole ? 0 : 1);
  }

  // What is under `point`, measured from the middle of the stage, stays there. 0 shows it whole.
  zoom(factor, point = { x: 0, y: 0 }) {
    const before = this.scale;
    this.scale = clamp(before * factor, this.least, this.most);
    const grown = this.scale / before - 1;
    this.pan(-point.x * grown, -point.y * grown);
  }

  pan(right, down) {
    const within = (middle, side) => {
      const half = (this.stage[side] / 2 - MARGIN) / this.scale;
      const length = this.picture[side];
      return 2 * half >= length ? length / 2 : clamp(middle, half, length - half);
    };
    this.x = within(this.x - right / this.scale, "width");
    this.y = within(this.y - down / this.scale, "height");
  }
}

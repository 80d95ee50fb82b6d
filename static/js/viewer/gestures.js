// Moves a stage by wheel, drag, pinch and double click. A swipe across a whole picture turns the page.

const SWIPE = 60;
const DOUBLE_CLICK_ZOOM = 2.5;
// Pixels to a unit of each `deltaMode`: pixels, lines and pages.
const WHEEL_UNITS = [1, 30, 300];

export function followGestures(element, stage, turnPage) {
  const pointers = new Map();
  let swipeStart = null;

  function pointOf({ clientX, clientY }) {
    const { left, top, width, height } = element.getBoundingClientRect();
    return { x: clientX - left - width / 2, y: clientY - top - height / 2 };
  }

  function grip() {
    const [first, second = first] = pointers.values();
    const spread = Math.hypot(first.x - second.x, first.y - second.y);
    return { x: (first.x + second.x) / 2, y: (first.y + second.y) / 2, spread };
  }

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pointOf(event));
    const maySwipe = event.pointerType === "touch" && pointers.size === 1;
    swipeStart = maySwipe && !stage.isZoomed ? pointOf(event) : null;
  });

  element.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = grip();
    pointers.set(event.pointerId, pointOf(event));
    const after = grip();
    if (before.spread && after.spread) stage.zoom(after.spread / before.spread, before);
    stage.pan(after.x - before.x, after.y - before.y);
  });

  element.addEventListener("pointerup", (event) => {
    if (!swipeStart) return;
    const { x, y } = pointOf(event);
    const [across, down] = [x - swipeStart.x, y - swipeStart.y];
    swipeStart = null;
    if (Math.abs(across) > Math.max(SWIPE, Math.abs(down))) turnPage(-Math.sign(across));
  });

  for (const ending of ["pointerup", "pointercancel", "lostpointercapture"]) {
    element.addEventListener(ending, ({ pointerId }) => pointers.delete(pointerId));
  }

  element.addEventListener("dblclick", (event) => {
    const factor = stage.camera.isClosest ? 0 : DOUBLE_CLICK_ZOOM;
    stage.zoom(event.shiftKey ? 1 / DOUBLE_CLICK_ZOOM : factor, pointOf(event), { glide: true });
  });

  element.addEventListener(
    "wheel",
    (event) => {
      if (!stage.hasPicture) return;
      event.preventDefault();
      // A pinch on a touchpad comes as small steps of the wheel with Ctrl.
      const steps = (event.deltaY * WHEEL_UNITS[event.deltaMode]) / (event.ctrlKey ? 70 : 300);
      stage.zoom(2 ** -Math.max(-1, Math.min(steps, 1)), pointOf(event));
    },
    { passive: false },
  );
}

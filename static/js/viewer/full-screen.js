// Lets an element fill the screen, or the window where a browser allows no more, as an iPhone's.

export class FullScreen {
  #covered = [];

  constructor(element, onChange) {
    Object.assign(this, { element, onChange });
    element.addEventListener("fullscreenchange", () => {
      if (!document.fullscreenElement) this.leave();
    });
  }

  get isOn() {
    return this.element.classList.contains("filling");
  }

  enter() {
    // What is covered must not take the focus.
    for (let inner = this.element; inner !== document.body; inner = inner.parentElement) {
      const others = [...inner.parentElement.children].filter((each) => each !== inner);
      this.#covered.push(...others.filter((each) => !each.inert));
    }
    this.#set(true);
    this.element.requestFullscreen?.().catch(() => {});
  }

  leave() {
    if (!this.isOn) return;
    this.#set(false);
    this.#covered = [];
    if (document.fullscreenElement) document.exitFullscreen();
  }

  #set(isOn) {
    for (const each of this.#covered) each.inert = isOn;
    this.element.classList.toggle("filling", isOn);
    this.onChange();
  }
}

// Turns <input data-suggest="url"> into an ARIA combobox. Without this it is a plain search field.

const PAUSE_MS = 120;
// Safari ends a composition before the key that ended it arrives, and marks that key with this.
const IME_KEY_CODE = 229;

class Suggestions {
  #input;
  #list = document.createElement("ul");
  #active = -1;
  #timer;
  #request;

  constructor(input, id) {
    this.#input = input;
    Object.assign(this.#list, { id, className: "suggestions", lang: "zh-Hant-TW" });
    this.#list.setAttribute("role", "listbox");
    this.#list.setAttribute("aria-label", input.dataset.suggestLabel);
    input.after(this.#list);
    input.autocomplete = "off";
    input.setAttribute("role", "combobox");
    input.setAttribute("aria-autocomplete", "list");
    input.setAttribute("aria-controls", id);
    this.#close();

    input.addEventListener("input", (event) => event.isComposing || this.#askSoon());
    input.addEventListener("compositionstart", () => this.#close());
    input.addEventListener("compositionend", () => this.#askSoon());
    input.addEventListener("keydown", (event) => this.#onKey(event));
    input.addEventListener("blur", () => this.#close());
    // Keeps the focus in the field, so that the list is still there for the click.
    this.#list.addEventListener("mousedown", (event) => event.preventDefault());
    this.#list.addEventListener("click", ({ target }) => this.#choose(target.closest("li")));
  }

  #onKey(event) {
    if (event.isComposing || event.keyCode === IME_KEY_CODE) return;
    if (this.#list.hidden) {
      if (event.key === "ArrowDown") this.#askSoon();
      return;
    }
    if (event.key === "ArrowDown") this.#move(1);
    else if (event.key === "ArrowUp") this.#move(-1);
    else if (event.key === "Escape") this.#close();
    else if (event.key === "Enter" && this.#active >= 0) this.#choose(this.#list.children[this.#active]);
    else return;
    event.preventDefault();
  }

  #askSoon() {
    this.#cancel();
    this.#activate(-1);
    if (this.#input.value.trim()) this.#timer = setTimeout(() => this.#ask(), PAUSE_MS);
    else this.#close();
  }

  async #ask() {
    this.#request = new AbortController();
    const { signal } = this.#request;
    const query = new URLSearchParams({ q: this.#input.value });
    try {
      const response = await fetch(`${this.#input.dataset.suggest}?${query}`, { signal });
      this.#show(response.ok ? (await response.json()).suggestions : []);
    } catch {
      if (!signal.aborted) this.#close();
    }
  }

  #show(texts) {
    const options = texts.map((text, index) => {
      const option = document.createElement("li");
      option.setAttribute("role", "option");
      return Object.assign(option, { id: `${this.#list.id}-${index}`, textContent: text });
    });
    this.#list.replaceChildren(...options);
    this.#list.hidden = !options.length;
    this.#input.setAttribute("aria-expanded", options.length > 0);
    this.#activate(-1);
  }

  // The field itself is one of the stops, between the last option and the first.
  #move(step) {
    const stops = this.#list.children.length + 1;
    this.#activate(((this.#active + 1 + step + stops) % stops) - 1);
  }

  #activate(index) {
    this.#active = index;
    const options = [...this.#list.children];
    options.forEach((option, at) => option.setAttribute("aria-selected", at === index));
    if (index < 0) this.#input.removeAttribute("aria-activedescendant");
    else this.#input.setAttribute("aria-activedescendant", options[index].id);
  }

  #choose(option) {
    if (!option) return;
    this.#input.value = option.textContent;
    this.#close();
    this.#input.form.requestSubmit();
  }

  #cancel() {
    clearTimeout(this.#timer);
    this.#request?.abort();
  }

  #close() {
    this.#cancel();
    this.#show([]);
  }
}

document
  .querySelectorAll("input[data-suggest]")
  .forEach((input, index) => new Suggestions(input, `suggestions-${index}`));

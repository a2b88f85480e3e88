// Type-ahead, as an editable combobox: https://www.w3.org/WAI/ARIA/apg/patterns/combobox/

const PAUSE_MS = 120;
let closeOpenList = () => {};

export const closeSuggestions = () => closeOpenList();

/** `input.dataset.suggest` answers `&q=` with a list of {label, detail, value}; `pick` is given one of them. */
export function offerSuggestions(input, pick) {
  const list = Object.assign(document.createElement("ul"), { id: `${input.id}-list`, className: "suggestions", hidden: true });
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", `Suggestions for ${input.getAttribute("aria-label")}`);
  input.after(list);
  const attributes = { role: "combobox", "aria-autocomplete": "list", "aria-expanded": "false", "aria-controls": list.id };
  for (const [name, value] of Object.entries(attributes)) input.setAttribute(name, value);
  let choices = [];
  let active = -1;
  let pause;
  let request;

  function close() {
    clearTimeout(pause);
    request?.abort();
    list.hidden = true;
    active = -1;
    input.setAttribute("aria-expanded", "false");
    input.removeAttribute("aria-activedescendant");
  }

  function option(choice, index) {
    const item = Object.assign(document.createElement("li"), { id: `${list.id}-${index}`, textContent: choice.label });
    item.setAttribute("role", "option");
    item.append(" ", Object.assign(document.createElement("span"), { className: "muted", textContent: choice.detail }));
    item.addEventListener("click", () => choose(index));
    return item;
  }

  async function search() {
    request?.abort();
    request = new AbortController();
    try {
      const response = await fetch(`${input.dataset.suggest}&q=${encodeURIComponent(input.value)}`, { signal: request.signal });
      choices = response.ok ? await response.json() : [];
    } catch {
      return; // Overtaken, or offline. What is typed is still checked by the server.
    }
    close();
    list.replaceChildren(...choices.map(option));
    list.hidden = choices.length === 0;
    input.setAttribute("aria-expanded", String(!list.hidden));
    closeOpenList = close;
  }

  function choose(index) {
    pick(choices[index]);
    close();
  }

  function move(step) {
    active = active < 0 && step < 0 ? choices.length - 1 : (active + step + choices.length) % choices.length;
    [...list.children].forEach((item, index) => item.setAttribute("aria-selected", String(index === active)));
    input.setAttribute("aria-activedescendant", list.children[active].id);
    list.children[active].scrollIntoView({ block: "nearest" });
  }

  input.addEventListener("input", () => {
    clearTimeout(pause);
    pause = setTimeout(search, PAUSE_MS);
  });
  input.addEventListener("click", () => list.hidden && search());
  input.addEventListener("blur", close);
  list.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("keydown", (event) => {
    if (event.key === "ArrowDown" && list.hidden) search();
    else if (list.hidden) return;
    else if (event.key === "ArrowDown") move(1);
    else if (event.key === "ArrowUp") move(-1);
    else if (event.key === "Enter" && active >= 0) choose(active);
    else if (event.key === "Enter" || event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
}

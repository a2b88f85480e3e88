// The work view's menus are <details>, which work without this. With it, they close as menus do.

const openMenus = () => document.querySelectorAll("details.menu[open]");

document.addEventListener("click", (event) => {
  for (const menu of openMenus()) menu.open = menu.contains(event.target);
});

document.addEventListener("keydown", (event) => {
  for (const menu of event.key === "Escape" ? openMenus() : []) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

document.querySelector(".entries [aria-current]")?.scrollIntoView({ block: "nearest" });

// "Select all" reaches past this page of the list, so it stays ticked only while every entry here is.

const all = document.querySelector(".selection [name=all]");
const boxes = [...document.querySelectorAll(".selection [name=entry]")];
let lastTicked = null;

all?.form.addEventListener("click", ({ target, shiftKey }) => {
  if (target === all) {
    for (const box of boxes) box.checked = all.checked;
  } else if (boxes.includes(target)) {
    const ends = [target, shiftKey && lastTicked ? lastTicked : target].map((box) => boxes.indexOf(box));
    for (const box of boxes.slice(Math.min(...ends), Math.max(...ends) + 1)) box.checked = target.checked;
    all.checked &&= target.checked;
    lastTicked = target;
  }
  all.indeterminate = !all.checked && boxes.some((box) => box.checked);
});

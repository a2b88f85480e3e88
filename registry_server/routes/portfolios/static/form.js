// The generated form works without this. With it, buttons act in place and findings follow the typing.

import { closeSuggestions, offerSuggestions } from "./suggest.js";

const PAUSE_MS = 400;
const visited = new Set();
let pause;
let checking;
let isEdited = false;

const entryForm = () => document.getElementById("entry-form");
const inEntryForm = (event) => entryForm().contains(event.target);

async function post(action, signal) {
  const fields = new FormData(entryForm());
  const hasFile = action.startsWith("upload:") || (action === "save" && fields.has("file"));
  const body = hasFile ? fields : new URLSearchParams(fields);
  body.set("action", action);
  const headers = { Prefer: "return=minimal" };
  // A control named "action" hides the form's own property.
  const response = await fetch(entryForm().getAttribute("action"), { method: "POST", body, signal, headers });
  return { response, page: new DOMParser().parseFromString(await response.text(), "text/html") };
}

async function check() {
  checking = new AbortController();
  let page;
  try {
    ({ page } = await post("peek", checking.signal));
  } catch {
    return; // Overtaken by newer typing, or offline: saving will say so.
  }
  for (const live of entryForm().querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(live.id);
    if (fresh && fresh.innerHTML !== live.innerHTML) live.replaceChildren(...fresh.childNodes);
  }
  // Slots are numbered anew when one is emptied, so a control is known by its field and its text.
  for (const control of entryForm().querySelectorAll(".slot [aria-describedby]")) {
    const wrong = page.getElementById(control.closest(".box").id)?.querySelectorAll("[aria-invalid]") ?? [];
    if ([...wrong].some((each) => each.value === control.value)) control.setAttribute("aria-invalid", "true");
    else control.removeAttribute("aria-invalid");
  }
}

function stopChecking() {
  clearTimeout(pause);
  checking?.abort();
}

function complain(text) {
  const notice = Object.assign(document.createElement("p"), { className: "notice error", textContent: text, tabIndex: -1 });
  notice.setAttribute("role", "alert");
  document.getElementById("trouble").replaceChildren(notice);
  notice.focus();
}

async function act(action, button) {
  stopChecking();
  const form = entryForm();
  let failure = "The server could not be reached.";
  // What was typed while waiting would be lost with the old form.
  form.inert = true;
  try {
    const { response, page } = await post(action);
    const fresh = page.getElementById("entry-form");
    if (fresh) {
      // A chosen file cannot come back from the server.
      fresh.querySelector("#upload")?.replaceWith(document.getElementById("upload"));
      form.replaceWith(fresh);
      document.querySelector("h1").replaceWith(page.querySelector("h1"));
      enhance();
      (fresh.querySelector("[autofocus]") ?? document.getElementById(button.id) ?? fresh).focus();
      return;
    }
    if (response.status === 204) {
      isEdited = false;
      // In place of the form, which Back would otherwise bring up as it was before the save.
      location.replace(response.headers.get("Location"));
      return;
    }
    failure = response.redirected
      ? "You are signed out. Sign in again in another tab."
      : (page.querySelector("main [role=alert]")?.textContent ?? `The server answered ${response.status}.`);
  } catch {
    // The message above stands.
  }
  form.inert = false;
  complain(`${failure} Nothing that you typed is lost: try again.`);
}

function note(control, suffix, value) {
  const name = `${control.name}-${suffix}`;
  entryForm().querySelector(`[name="${name}"]`)?.remove();
  if (value) entryForm().append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
}

function addCalendar(input) {
  const picker = Object.assign(document.createElement("input"), { type: "date", className: "calendar" });
  picker.setAttribute("aria-label", `Pick a day for ${input.getAttribute("aria-label")}`);
  picker.addEventListener("focus", () => (picker.value = /^\d{4}-\d\d-\d\d/.exec(input.value)?.[0] ?? ""));
  picker.addEventListener("input", () => {
    input.value = picker.value;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
  input.parentElement.after(picker);
}

function enhance() {
  closeSuggestions();
  entryForm().querySelector("[value=reshape]")?.remove();
  for (const button of entryForm().querySelectorAll(".uploader button")) button.hidden = true;
  for (const id of visited) document.getElementById(id)?.classList.remove("unvisited");
  for (const input of entryForm().querySelectorAll("input[data-date]:enabled")) addCalendar(input);
  for (const input of entryForm().querySelectorAll("input[data-suggest]:enabled")) {
    offerSuggestions(input, (choice) => {
      const isPicked = "picks" in input.dataset;
      input.value = isPicked ? choice.label : choice.value;
      input.dispatchEvent(new CustomEvent("input", { bubbles: true, detail: choice }));
      if (isPicked) note(input, "picked", choice.value);
      else input.parentElement.querySelector(".caption").textContent = choice.label;
    });
  }
}

document.addEventListener("input", (event) => {
  const control = event.target;
  if (!inEntryForm(event) || !control.closest(".box") || !control.name || control.files) return;
  isEdited = true;
  const box = control.closest(".box");
  // What was held back is about the empty field.
  if (box.classList.contains("unvisited")) document.getElementById(`${box.id}-findings`).replaceChildren();
  box.classList.remove("unvisited");
  note(control, "touched", "1");
  note(control, "picked", "");
  control.removeAttribute("aria-invalid");
  control.parentElement.querySelector(":scope > .caption")?.replaceChildren();
  stopChecking();
  pause = setTimeout(check, PAUSE_MS);
});

// A finding that appeared between press and release would move the button from under the pointer.
document.addEventListener("focusout", (event) => {
  const box = event.target.closest?.(".box");
  if (!box || box.contains(event.relatedTarget)) return;
  visited.add(box.id);
  setTimeout(() => box.classList.remove("unvisited"), PAUSE_MS);
});

// Otherwise a save would quietly ignore a kind that was chosen but not confirmed.
document.addEventListener("change", (event) => {
  if (event.target.id === "shape") act("reshape", event.target);
  if (event.target.files?.length) event.target.closest(".uploader")?.querySelector("button").click();
});

document.addEventListener("submit", (event) => {
  if (!inEntryForm(event)) return;
  if (event.submitter.hasAttribute("data-native")) return;
  event.preventDefault();
  isEdited ||= /^(remove|describe|identify|upload|switch|combine|part|reshape)/.test(event.submitter.value);
  act(event.submitter.value, event.submitter);
});

window.addEventListener("beforeunload", (event) => {
  if (isEdited && "guard" in entryForm().dataset) event.preventDefault();
});

enhance();

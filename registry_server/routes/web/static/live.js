// Keeps the part of the page that tells of running work up to date, until the work is done.

const PAUSE = 1000;

async function update() {
  const shown = document.querySelector("[data-live]");
  if (shown?.dataset.live !== "busy") return;
  try {
    const answer = await fetch(shown.dataset.source);
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const fresh = page.querySelector("[data-live]");
    const focused = shown.contains(document.activeElement) && document.activeElement.id;
    if (fresh && !fresh.isEqualNode(shown)) {
      shown.replaceChildren(...fresh.childNodes);
      shown.dataset.live = fresh.dataset.live;
      if (focused) document.getElementById(focused)?.focus();
    }
  } catch {
    // The server may be restarting. The work goes on when it is back.
  }
  setTimeout(update, PAUSE);
}

setTimeout(update, PAUSE / 2);

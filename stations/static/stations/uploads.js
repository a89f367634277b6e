// Fetches each unfinished upload's card again, one at a time, until all have ended.
const FIRST_PAUSE = 700;
const LONGEST_PAUSE = 10000;

async function refresh(card) {
  const response = await fetch(card.dataset.refresh);
  if (!response.ok || response.redirected) {
    delete card.dataset.refresh; // discarded, or logged out
    return true;
  }
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.querySelector(".card");
  const differs = !fresh.isEqualNode(card);
  if (differs) card.replaceWith(fresh);
  if (fresh.querySelector(".fields")) {
    for (const button of document.querySelectorAll("[data-needs-options]")) button.hidden = false;
  }
  return differs;
}

async function follow(pause) {
  let moved = false;
  for (const card of document.querySelectorAll("[data-refresh]")) {
    moved = (await refresh(card).catch(() => false)) || moved;
  }
  const next = moved ? FIRST_PAUSE : Math.min(pause * 1.2, LONGEST_PAUSE);
  if (document.querySelector("[data-refresh]")) setTimeout(follow, next, next);
}

follow(FIRST_PAUSE);

// Refreshes the part of a page that waits for background work, and leaves its forms alone.
// With data-waiting="reload", the whole page is loaded again when the work is done.
(function refresh() {
  const part = document.querySelector("[data-waiting]");
  if (!part) return;
  setTimeout(async () => {
    const text = await fetch(location.href).then((reply) => reply.text()).catch(() => "");
    const fresh = new DOMParser().parseFromString(text, "text/html").getElementById(part.id);
    if (fresh && part.dataset.waiting === "reload" && !("waiting" in fresh.dataset)) return location.reload();
    if (fresh) part.replaceWith(fresh);
    refresh();
  }, 2000);
})();

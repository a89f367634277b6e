// Refreshes the part of a page that waits for background work, and leaves its forms alone.
(function refresh() {
  const part = document.querySelector("[data-waiting]");
  if (!part) return;
  setTimeout(async () => {
    const text = await fetch(location.href).then((reply) => reply.text()).catch(() => "");
    const fresh = new DOMParser().parseFromString(text, "text/html").getElementById(part.id);
    if (fresh) part.replaceWith(fresh);
    refresh();
  }, 2000);
})();

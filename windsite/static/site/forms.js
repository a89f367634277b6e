// Sends a form once, and only when the login still holds, so that typing is never thrown away.
(() => {
  const { check, login, ended, busy, unreachable, link } = document.currentScript.dataset;
  const PATIENCE = 30000; // ms after which a form that was sent may be sent again
  let checked = null;
  let sentAt = 0;

  function hold(form, text, withLink) {
    const note = Object.assign(document.createElement("p"), { id: "held", role: "alert", tabIndex: -1 });
    note.className = "errornote notice warn";
    note.append(`${text} `);
    if (withLink) {
      note.append(Object.assign(document.createElement("a"), { href: login, target: "_blank", text: link }));
    }
    form.before(note);
    note.focus();
  }

  async function send(form, submitter) {
    document.getElementById("held")?.remove();
    const hasFiles = [...form.querySelectorAll("[type=file]")].some((input) => input.files.length);
    const state = await fetch(hasFiles ? `${check}?writing` : check, { redirect: "manual" })
      .then((reply) => (reply.type === "opaqueredirect" ? {} : reply.json()))
      .catch(() => null);
    if (!state?.token) {
      sentAt = 0;
      if (state?.busy) return hold(form, busy, false);
      return hold(form, state ? ended : unreachable, Boolean(state));
    }
    // Logging in again renews the token.
    form.elements.csrfmiddlewaretoken.value = state.token;
    checked = form;
    form.requestSubmit(submitter);
    checked = null;
  }

  document.addEventListener("submit", (event) => {
    const form = event.target;
    const holdsTyping = form.elements.csrfmiddlewaretoken && form.closest("main, #content");
    if (form === checked || !holdsTyping) return;
    event.preventDefault();
    event.stopPropagation();
    if (Date.now() - sentAt < PATIENCE) return;
    sentAt = Date.now();
    send(form, event.submitter);
  }, true);

  window.addEventListener("pageshow", () => (sentAt = 0));
})();

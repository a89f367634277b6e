// The pages of readings: the bar of choices, the review list's buttons and the grid's keyboard.
const choices = document.querySelector("form.choice");
const guarded = document.querySelector("form[data-guarded]");
const register = document.querySelector("form.register");
let unsaved = Boolean(guarded?.hasAttribute("data-unsaved"));

guarded?.addEventListener("input", () => (unsaved = true));
guarded?.addEventListener("submit", () => (unsaved = false));
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

choices?.addEventListener("change", (event) => {
  const { name, value } = event.target;
  if (register && unsaved && ["unit", "step"].includes(name)) {
    // What was typed is kept, and will be read in the notation chosen now.
    const address = new URL(register.action);
    address.searchParams.set(name, value);
    register.action = address;
    register.requestSubmit(register.elements.redraw);
  } else if (event.target.matches("select")) {
    choices.requestSubmit();
    choices.reset(); // should the user stay, the bar must still describe the page
  }
});

for (const button of document.querySelectorAll("[data-choose-all]")) {
  button.addEventListener("click", () => {
    const radios = guarded.querySelectorAll(`[type=radio][value="${button.dataset.chooseAll}"]`);
    for (const radio of radios) if (!radio.disabled) radio.checked = unsaved = true;
  });
}

if (register) {
  const cells = [...register.querySelectorAll("td input")];
  const width = register.querySelector("tbody tr").querySelectorAll("input").length;
  const rightwards = document.dir === "rtl" ? -1 : 1;

  // The server needs both, should the date have been changed without pressing Show.
  const touched = new Set(register.elements.touched.value.split(" "));
  register.addEventListener("input", ({ target }) => touched.add(target.name));
  register.addEventListener("formdata", ({ formData }) => {
    formData.set("box", choices.elements.period.value);
    formData.set("touched", [...touched].join(" "));
  });

  register.addEventListener("focusin", ({ target }) => cells.includes(target) && target.select());

  register.addEventListener("keydown", (event) => {
    const cell = event.target;
    if (!cells.includes(cell)) return;
    // Sideways, the arrows move inside a cell until they reach its edge.
    const steps = {
      Enter: event.shiftKey ? -1 : 1,
      ArrowDown: width,
      ArrowUp: -width,
      ArrowRight: cell.selectionEnd === cell.value.length ? rightwards : 0,
      ArrowLeft: cell.selectionStart === 0 ? -rightwards : 0,
    };
    if (!steps[event.key]) return;
    event.preventDefault();
    const next = cells[cells.indexOf(cell) + steps[event.key]];
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) register.requestSubmit();
    else if (next) next.focus();
    else if (event.key === "Enter" && !event.shiftKey) register.querySelector(".main").focus();
  });

  register.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
    const start = cells.indexOf(event.target);
    if (start < 0 || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    text.split(/\r?\n/).forEach((line, down) => {
      line.split("\t", width - (start % width)).forEach((value, across) => {
        const cell = cells[start + down * width + across];
        if (!cell) return;
        cell.value = value.trim();
        touched.add(cell.name);
      });
    });
    unsaved = true;
  });

  const faulty = register.querySelector("[aria-invalid]");
  const lacksSpeed = (cell, place) => cell.closest(".direction") && !cells[place + 1].value;
  (faulty ?? cells.find(lacksSpeed) ?? cells[0]).focus();
}

// Dragging across a mast's chart fills in the period below it.
(() => {
  const chart = document.getElementById("sensors");
  const form = document.getElementById("period");
  if (!form) return;
  const band = chart.querySelector("span");
  const [left, right] = [Number(chart.dataset.left), Number(chart.dataset.right)];
  const [start, end] = [chart.dataset.start, chart.dataset.end].map((at) => Date.parse(`${at.replace(" ", "T")}Z`));
  const STEP = 600000; // ten minutes
  let from = null;

  function shareOf(event) {
    const box = chart.getBoundingClientRect();
    return Math.min(Math.max((event.clientX - box.left) / box.width, left), right);
  }

  function stamp(share, round) {
    const at = start + ((share - left) / (right - left)) * (end - start);
    return new Date(round(at / STEP) * STEP).toISOString().slice(0, 16).replace("T", " ");
  }

  chart.addEventListener("pointerdown", (event) => {
    if (event.pointerType === "touch") return; // a finger scrolls the chart
    from = shareOf(event);
    chart.setPointerCapture(event.pointerId);
  });
  chart.addEventListener("pointermove", (event) => {
    if (from === null) return;
    const [low, high] = [from, shareOf(event)].sort((a, b) => a - b);
    band.hidden = false;
    Object.assign(band.style, { left: `${100 * low}%`, width: `${100 * (high - low)}%` });
    form.elements.start.value = stamp(low, Math.floor);
    form.elements.end.value = stamp(high, Math.ceil);
  });
  chart.addEventListener("lostpointercapture", () => { from = null; });
})();

// A farm on the site's map. Beside the form #layout, staff can move its turbines and draw its boundary.
(() => {
  const { map, lines } = document.getElementById("map").drawn;
  const farm = JSON.parse(document.getElementById("map-data").textContent).farm;
  const form = document.getElementById("layout");
  const ORANGE = "#c8551b";
  const STEP = 10; // metres that an arrow key moves a turbine
  const ARROWS = { ArrowUp: [1, 0], ArrowDown: [-1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
  const tool = () => form?.elements.tool.value;
  const stored = (name) => (form ? JSON.parse(form.elements[name].value || "null") : farm[name]);
  const degrees = (value) => Number(value.toFixed(7));
  const turbines = new Set();
  const outline = L.geoJSON(stored("boundary"), { interactive: false, style: { color: ORANGE, weight: 2, fillOpacity: 0.05 } }).addTo(map);
  const corners = L.layerGroup().addTo(map);

  function icon(className, text = "") {
    const html = Object.assign(document.createElement("span"), { textContent: text });
    return L.divIcon({ className, html, iconSize: [24, 24] });
  }

  function addTurbine([name, ...position], index) {
    const marker = L.marker(position, { icon: icon("turbine", name), title: name, draggable: Boolean(form) }).addTo(map);
    if (!form) return marker.bindPopup(lines(farm.popups[index]));
    const turbine = { name, marker, ring: L.circle(position, { radius: 1, interactive: false, weight: 1 }).addTo(map) };
    const remove = () => {
      marker.remove();
      turbine.ring.remove();
      turbines.delete(turbine);
      storePositions();
    };
    turbines.add(turbine);
    marker.on("drag", drawRings).on("dragend", storePositions).on("click", () => tool() === "remove" && remove());
    marker.on("keydown", ({ originalEvent: event }) => {
      if (event.key === "Delete") remove();
      if (!ARROWS[event.key]) return;
      L.DomEvent.stop(event);
      const { lat, lng } = marker.getLatLng();
      const [north, east] = ARROWS[event.key].map((way) => (way * STEP) / 111195);
      marker.setLatLng([lat + north, lng + east / Math.cos((lat * Math.PI) / 180)]);
      storePositions();
    });
  }

  // Rings of half the spacing overlap where two turbines are too close.
  function drawRings() {
    const spacing = farm.diameter * (Number(form.elements.spacing.value) || 3);
    const places = [...turbines].map(({ marker }) => marker.getLatLng());
    [...turbines].forEach(({ ring }, own) => {
      // Leaflet measures on a sphere, which is up to 0.5% off.
      const isClose = places.some((other, index) => index !== own && other.distanceTo(places[own]) < 0.99 * spacing);
      ring.setLatLng(places[own]).setRadius(spacing / 2).setStyle({ color: isClose ? "#b3362a" : "#5b6673", fillOpacity: isClose ? 0.3 : 0.04 });
    });
  }

  function storePositions() {
    const rows = [...turbines].map(({ name, marker }) => [name, degrees(marker.getLatLng().lat), degrees(marker.getLatLng().lng)]);
    form.elements.positions.value = JSON.stringify(rows);
    drawRings();
  }

  function storeBoundary() {
    const ring = corners.getLayers().map((corner) => [degrees(corner.getLatLng().lng), degrees(corner.getLatLng().lat)]);
    const boundary = ring.length ? { type: "Polygon", coordinates: [[...ring, ring[0]]] } : null;
    form.elements.boundary.value = JSON.stringify(boundary);
    outline.clearLayers();
    if (boundary) outline.addData(boundary);
  }

  function freeName() {
    const names = new Set([...turbines].map(({ name }) => name));
    let number = turbines.size + 1;
    while (names.has(String(number))) number += 1;
    return String(number);
  }

  if (farm.place?.[1]) {
    const [name, position] = farm.place;
    const label = Object.assign(document.createElement("bdi"), { textContent: name });
    L.circleMarker(position, { radius: 4, color: "#5b6673", interactive: false }).addTo(map).bindTooltip(label, { permanent: true, direction: "right", opacity: 1, pane: "shadowPane" });
  }
  (stored("positions") ?? []).forEach(addTurbine);
  if (outline.getBounds().isValid()) map.fitBounds(outline.getBounds().extend(map.getBounds().pad(-0.2)), { animate: false });
  if (!form) return;
  drawRings();
  form.elements.spacing.addEventListener("input", drawRings);
  map.on("click", ({ latlng }) => {
    if (tool() === "add") {
      addTurbine([freeName(), latlng.lat, latlng.lng]);
      storePositions();
    } else if (tool() === "draw") {
      L.marker(latlng, { icon: icon("corner"), draggable: true, keyboard: false }).on("drag", storeBoundary).addTo(corners);
      storeBoundary();
    }
  });
  form.addEventListener("change", () => map.doubleClickZoom[tool() === "move" ? "enable" : "disable"]());
  document.getElementById("clear-boundary").addEventListener("click", () => {
    corners.clearLayers();
    storeBoundary();
  });
})();

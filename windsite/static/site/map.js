// The map of stations, from the data of reports/browsing/map.py. Texts never become HTML here.
(() => {
  const frame = document.getElementById("map");
  const data = JSON.parse(document.getElementById("map-data").textContent);
  const words = frame.dataset;
  const MARKER = 16; // pixels across
  const CROWD = 120; // with more stations in view, the markers shrink
  const GAP = 2; // pixels between a name and anything else

  function element(tag, className, textContent = "") {
    return Object.assign(document.createElement(tag), { className, textContent });
  }
  // Leaflet takes these few texts only as HTML.
  const escaped = (text) => element("span", "", text).innerHTML;

  const map = L.map(frame, {
    zoomControl: false, scrollWheelZoom: false, zoomSnap: 0.25, minZoom: 2, maxZoom: data.deepest ?? 14, preferCanvas: true,
    fadeAnimation: false,
  });
  L.control.zoom({ zoomInTitle: words.zoomIn, zoomOutTitle: words.zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  map.attributionControl.setPrefix(false).addAttribution("Natural Earth");
  // The wheel scrolls the page until the reader has turned to the map.
  frame.addEventListener("focusin", () => map.scrollWheelZoom.enable());
  frame.addEventListener("focusout", () => map.scrollWheelZoom.disable());

  // A pane for each, so that their order does not depend on which arrives first.
  function outlines(name, level, style) {
    map.createPane(name).style.zIndex = level;
    const shared = { color: "#b4c0c9", weight: 1, fillOpacity: 1, fill: !data.tiles.url };
    return L.geoJSON(null, { pane: name, interactive: false, style: { ...shared, ...style } }).addTo(map);
  }
  async function load(layer, url) {
    const response = await fetch(url);
    layer.addData(await response.json());
  }
  function addBase() {
    const loading = [
      // Below the tiles, where they stand in for any that fail to come.
      load(outlines("countries", 150, { fill: true, fillColor: "#eceeec" }), data.countries),
      load(outlines("provinces", 250, { fillColor: data.focus ? "#f6f7f6" : "#fff" }), data.provinces),
    ];
    if (data.focus) outlines("focus", 260, { color: "#5b6673", fillColor: "#fff" }).addData(data.focus);
    // Again above the rasters, which would veil it.
    if (data.focus && data.layers.length) outlines("border", 280, { color: "#5b6673", fill: false }).addData(data.focus);
    if (data.tiles.url) {
      L.tileLayer(data.tiles.url, { attribution: escaped(data.tiles.credit), referrerPolicy: "origin" }).addTo(map);
    }
    return loading;
  }

  // A study's layer is fetched when it is first shown.
  function addLayers() {
    const control = L.control.layers(null, null, { collapsed: false });
    map.createPane("rasters").style.zIndex = 270;
    const loading = data.layers.map(({ title, url, style, shown, legend }, zIndex) => {
      const isTiled = url.includes("{z}");
      const layer = isTiled ? L.tileLayer(url, { pane: "rasters", zIndex, ...style }) : shapes(style);
      const loaded = new Promise((done) => (isTiled ? layer.once("load", done) : layer.once("add", () => done(load(layer, url)))));
      addLegend(layer, title, legend);
      control.addOverlay(layer, escaped(title));
      return shown && layer.addTo(map) && loaded;
    });
    if (data.layers.length > 1 || data.layers.some(({ shown }) => !shown)) control.addTo(map);
    return loading;
  }

  function shapes(style) {
    return L.geoJSON(null, {
      style: (feature) => ({ ...style, ...feature.properties?.style }),
      pointToLayer: (_feature, position) => L.circleMarker(position, { radius: 5 }),
      onEachFeature: ({ properties }, shape) => properties?.name && shape.bindPopup(lines([properties.name])),
    });
  }

  function lines(texts) {
    const popup = Object.assign(element("div", "popup"), { dir: document.dir });
    popup.append(...texts.map((text) => element("p", "", text)));
    return popup;
  }

  // A layer's key stands under the map while the layer is shown.
  function addLegend(layer, title, entries) {
    if (!entries.length) return;
    const key = element("p", "key");
    key.append(element("b", "", title));
    for (const [colour, meaning] of entries) {
      const entry = key.appendChild(element("span", "", meaning));
      entry.style.setProperty("--colour", colour);
    }
    key.hidden = true;
    document.getElementById("map-keys").append(key);
    layer.on("add remove", ({ type }) => { key.hidden = type === "remove"; });
  }

  async function explain(url, point) {
    const { lat, lng } = point.wrap();
    const texts = await fetch(`${url}?latitude=${lat.toFixed(5)}&longitude=${lng.toFixed(5)}`)
      .then((response) => response.json())
      .catch(() => ({ lines: [words.failed] }));
    const popup = lines(texts.lines);
    if (texts.link) popup.append(Object.assign(element("a", "onward", texts.link.text), { href: texts.link.url }));
    L.popup({ maxWidth: 260 }).setLatLng(point).setContent(popup).openOn(map);
  }

  function popupOf(station) {
    const popup = document.getElementById("map-popup").content.firstElementChild.cloneNode(true);
    for (const part of popup.querySelectorAll("[data-text], [data-needs]")) {
      const { text, needs } = part.dataset;
      if (!station.texts[text ?? needs]) part.remove();
      else if (text) part.textContent = station.texts[text];
    }
    popup.querySelector("a").href = station.url;
    popup.querySelector(".badge").classList.add(station.class);
    popup.dir = document.dir;
    return popup;
  }

  function addStation(station, rank) {
    const name = element("bdi", "name", station.texts.name);
    const html = element("span", `badge ${station.class}`);
    const className = station.texts.closed ? "station closed" : "station";
    const icon = L.divIcon({ html, className, iconSize: [MARKER, MARKER], popupAnchor: [0, -4] });
    // Leaflet stacks markers by latitude. The windiest must lie on top.
    const marker = L.marker(station.position, { icon, zIndexOffset: 100 * (data.stations.length - rank) }).addTo(map);
    const button = marker.getElement();
    button.append(name);
    button.title = button.ariaLabel = `${station.texts.name}: ${station.texts.class}`;
    marker.bindPopup(() => popupOf(station), { minWidth: 230, maxWidth: 260 });
    marker.on("popupopen", ({ popup }) => {
      const box = popup.getElement();
      box.querySelector("a").focus({ preventScroll: true });
      box.onkeydown = ({ key }) => {
        if (key !== "Escape") return;
        marker.closePopup();
        button.focus();
      };
    });
    return { marker, name };
  }

  // Each name touches its own marker, on the first free side. With no free side it is hidden.
  function placeNames(stations) {
    const view = L.bounds([0, 0], map.getSize());
    const inView = stations
      .map(({ marker, name }) => ({ name, at: map.latLngToContainerPoint(marker.getLatLng()) }))
      .filter(({ at }) => view.contains(at));
    const isCrowded = frame.classList.toggle("crowded", inView.length > CROWD);
    const radius = isCrowded ? MARKER / 4 : MARKER / 2;
    const sizes = inView.map(({ name }) => L.point(name.offsetWidth, name.offsetHeight));
    const corner = frame.getBoundingClientRect();
    const controls = [...frame.querySelectorAll(".leaflet-control")].map((control) => {
      const { left, top, right, bottom } = control.getBoundingClientRect();
      return L.bounds([left - corner.left, top - corner.top], [right - corner.left, bottom - corner.top]);
    });
    const taken = [...controls, ...inView.map(({ at }) => L.bounds(at.subtract([radius, radius]), at.add([radius, radius])))];
    for (const { name } of stations) name.classList.remove("placed");
    inView.forEach(({ name, at }, index) => {
      const { x: width, y: height } = sizes[index];
      const reach = radius + GAP;
      const sides = [[reach, -height / 2], [-reach - width, -height / 2], [-width / 2, -reach - height], [-width / 2, reach]];
      for (const [x, y] of sides) {
        const box = L.bounds(at.add([x - 1, y - 1]), at.add([x + width + 1, y + height + 1]));
        if (!view.contains(box) || taken.some((other) => other.overlaps(box))) continue;
        name.style.translate = `${x}px ${y}px`;
        name.classList.add("placed");
        taken.push(box);
        return;
      }
    });
  }

  frame.drawn = { map, lines }; // for a script that adds to the map
  const bounds = L.latLngBounds(data.stations.map((station) => station.position));
  if (data.focus) bounds.extend(L.geoJSON(data.focus).getBounds());
  if (data.bounds) bounds.extend(data.bounds);
  map.fitBounds(bounds, { padding: [28, 28], maxZoom: data.closest ?? (data.focus && data.layers.length ? 11 : 9) });
  const loading = [...addBase(), ...addLayers()];
  const explains = data.layers.find((layer) => layer.explains)?.explains;
  if (explains) map.on("click", ({ latlng }) => explain(explains, latlng));
  map.on("popupopen", ({ popup }) => { popup.getElement().querySelector(".leaflet-popup-close-button").ariaLabel = words.close; });
  const stations = data.stations.map(addStation);
  map.on("moveend", () => placeNames(stations));
  placeNames(stations);
  // The names' widths change when their font arrives.
  const lettered = document.fonts.ready.then(() => placeNames(stations));
  Promise.allSettled([...loading, lettered]).then(() => { frame.ariaBusy = "false"; });
})();

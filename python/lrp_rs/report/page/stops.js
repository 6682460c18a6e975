// The stop list and its search, and what the page says of one place.
const KIND_NAMES = { start: "Leave", reload: "Reload", break: "Break", return: "Back" };
const idOf = (node) => (data.ids?.[node] && data.ids[node] !== data.names[node] ? data.ids[node] : null);
const formatLoads = (amounts) => amounts.flatMap((amount, measure) => (amount ? [formatLoad(amount, measure)] : [])).join(", ") || "0";

const placeLabel = (node) => html("span", {}, html("bdi", {}, data.names[node]),
  idOf(node) && html("small", { class: "id" }, " ", html("bdi", {}, idOf(node))));

function formatWindow(node) {
  const [opens, closes] = data.windows[node];
  if (closes === null) return opens > 0 ? `from ${formatMoment(opens)}` : "any time";
  return opens > 0 ? formatSpan(opens, closes) : `by ${formatMoment(closes)}`;
}

// A stop's window, its wait and its service, drawn over the span of the route.
function timeline(route, { node, start, wait, duration }) {
  const at = (time) => clamp((100 * (time - route.starts[0])) / (route.end - route.starts[0] || 1), 0, 100);
  const bar = (look, from, to) => html("i", { class: look, style: `left:${at(from)}%;width:${at(to) - at(from)}%` });
  const [opens, closes] = data.windows[node] ?? [start, start];
  return html("span", { class: "timeline", "aria-hidden": true },
    bar("tinted", opens, closes ?? Infinity),
    bar("hatched", start - wait, start),
    bar("moment", start, start + duration));
}

function stopTable(route, isFound) {
  const isLate = ({ node, start }) => start > (data.windows?.[node]?.[1] ?? Infinity) + 10 ** -data.timeDigits;
  const atStops = (field) => (visit) => (visit[field].some(Boolean) ? formatLoads(visit[field]) : "");
  const name = ({ node, kind, duration }) => {
    if (kind === "break") return formatTime(duration);
    return kind === "stop" ? placeLabel(node) : data.names[node] + (duration ? `, ${formatTime(duration)}` : "");
  };
  return table([
    { title: "Stop", cell: ({ kind, stop }) => KIND_NAMES[kind] ?? String(stop) },
    { title: "Name", text: true, cell: name },
    {
      title: data.has.timetable ? "Time" : "Time since leaving",
      cell: (visit) => html("span", { class: isLate(visit) ? "late" : "" }, formatMoment(visit.start), isLate(visit) ? " late" : ""),
    },
    route.waits && { title: "Waits", cell: ({ wait }) => (wait ? formatTime(wait) : "") },
    data.windows && { title: "Window", cell: ({ node }) => (node === null ? "" : formatWindow(node)) },
    data.windows && { title: "Window and visit", text: true, cell: (visit) => timeline(route, visit) },
    { title: "Delivers", cell: atStops("demand") },
    data.pickup && { title: "Collects", cell: atStops("pickup") },
    { title: "On board", cell: ({ load }) => formatLoads(load) },
  ], visitsOf(route), ({ node, kind }) => (isFound(node) ? "found" : ["reload", "break"].includes(kind) ? "pause" : ""));
}

function routeFacts(route) {
  const trips = tripsOf(route).length;
  const capacity = typeOf(route).capacity[0];
  return [
    typeOf(route).name,
    `from ${data.names[route.depot]}`,
    counted(route.stops.length, "stop") + (trips > 1 ? ` in ${trips} trips` : ""),
    `${secondsPerUnit ? "" : "time "}${formatTime(route.time)}`,
    `${data.units.distance ? "" : "distance "}${formatDistance(route.distance)}`,
    !data.has.fullness && `load ${formatNumber(route.loads[0])}${capacity ? ` of ${formatLoad(capacity, 0)}` : ""}`,
    route.waits && `waits ${formatTime(sum(route.waits))}`,
    !typeOf(route).returns && "ends at its last stop",
  ].filter(Boolean).join(" · ");
}

function drawStops() {
  const query = byId("search").value.trim().toLowerCase();
  const textsOf = (node) => [data.names[node], data.ids?.[node] ?? ""];
  const isFound = (node) => query !== "" && node >= data.depots && textsOf(node).some((text) => text.toLowerCase().includes(query));
  const listed = [...routesOf(state.plan).entries()].filter(([, route]) => !query || route.stops.some(isFound));
  const isLong = listed.length > MANY_VEHICLES;
  const panels = listed.map(([vehicle, route], position) => {
    const panel = html("details", { style: `--colour:${vehicleColour(vehicle)}`, "data-vehicle": vehicle + 1 },
      html("summary", {}, swatch(vehicleColour(vehicle)), html("b", {}, `Vehicle ${vehicle + 1}`), vehicleTags(vehicle, route), " ", html("span", {}, routeFacts(route))));
    // Rows are made on opening, which keeps a plan of thousands of stops quick.
    const addRows = () => {
      if (panel.open && panel.children.length === 1) panel.append(html("div", { class: "scroll stacks" }, stopTable(route, isFound)));
    };
    panel.addEventListener("toggle", addRows);
    panel.open = query ? position < 5 : vehicle === (state.vehicle ?? (isLong ? null : 0));
    addRows();
    return panel;
  });
  const missing = () => ([...data.names.keys()].some(isFound) ? "This plan does not serve that customer." : "No customer has such a name.");
  const list = replace(byId("stops"), panels.length ? panels : html("p", { class: "hint" }, missing()));
  list.classList.toggle("long", isLong);
  list.scrollTop = panels.find((panel) => panel.open)?.offsetTop ?? 0;
}

const vehicleServing = (node) => routesOf(state.plan).findIndex((route) => route.stops.includes(node));

function describePlace(node) {
  const routes = routesOf(state.plan);
  const name = data.names[node] + (idOf(node) ? ` (${idOf(node)})` : "");
  if (node < data.depots) {
    const count = routes.filter((route) => route.depot === node).length;
    return [name, count ? `Open depot with ${counted(count, "vehicle")}` : "Closed depot"];
  }
  const vehicle = vehicleServing(node);
  if (vehicle < 0) return [name, skipCostOf(node) === null ? "Not served" : `Skipped, at a cost of ${formatMoney(skipCostOf(node))}`];
  const visit = visitsOf(routes[vehicle]).find((stop) => stop.node === node);
  return [
    name,
    `Vehicle ${vehicle + 1}, stop ${visit.stop}, ${data.has.timetable ? "at" : "after"} ${formatMoment(visit.start)}`,
    `Demand ${formatLoads(visit.demand)}`,
    ...(data.pickup ? [`Pickup ${formatLoads(visit.pickup)}`] : []),
    ...(data.windows ? [`Window ${formatWindow(node)}`] : []),
  ];
}

function setUpStops() {
  byId("search").addEventListener("input", drawStops);
}

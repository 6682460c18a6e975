// The bars of work per vehicle, and the tables of costs and depots.
const QUANTITY_NAMES = { time: "Time", distance: "Distance", load: "Load" };
let shownQuantity = data.workload;

function barParts(route) {
  if (shownQuantity !== "time") return [[QUANTITY_NAMES[shownQuantity], "solid", route[shownQuantity]]];
  const service = sum(route.stops.map((node) => data.service[node - data.depots]));
  const waiting = sum(route.waits ?? []);
  return [
    ["Driving", "solid", Math.max(0, route.time - service - waiting)],
    ["Service", "tinted", service],
    ["Waiting", "hatched", waiting],
  ].filter(([, , amount]) => amount > 0);
}

function drawVehicles() {
  const routes = routesOf(state.plan);
  const format = formats[shownQuantity];
  const [least, most] = extent(routes.map((route) => route[shownQuantity]));
  // One scale for every plan, so that the bars can be compared from plan to plan.
  const scale = 100 / (Math.max(most, extent(routesOf(data.plans[0]).map((route) => route[shownQuantity]))[1]) || 1);
  const legend = new Map();
  const rows = [...routes.entries()];
  // A list that scrolls starts with the vehicles that matter.
  if (rows.length > MANY_VEHICLES) rows.sort(([, a], [, b]) => b[shownQuantity] - a[shownQuantity]);
  replace(byId("vehicles"), rows.map(([vehicle, route]) => {
    const parts = barParts(route);
    for (const [name, look] of parts) legend.set(name, look);
    return html("button", {
      value: vehicle, style: `--colour:${vehicleColour(vehicle)}`, "aria-pressed": state.vehicle === vehicle,
      title: parts.map(([name, , amount]) => `${name} ${format(amount)}`).join(", "),
      onclick: () => selectVehicle(state.vehicle === vehicle ? null : vehicle),
    },
    html("span", {}, `Vehicle ${vehicle + 1}`),
    html("span", { class: "track" },
      html("i", { class: "gap", style: `left:${least * scale}%;width:${(most - least) * scale}%` }),
      html("span", { class: "stack", style: `width:${route[shownQuantity] * scale}%` },
        parts.map(([, look, amount]) => html("i", { class: look, style: `width:${(100 * amount) / route[shownQuantity]}%` })))),
    html("span", { class: "amount" }, format(route[shownQuantity])));
  }));
  byId("vehicle-title").textContent = `${QUANTITY_NAMES[shownQuantity]} per vehicle`;
  replace(byId("vehicle-hint"), withQuantities(routes.length > 1
    ? `The band runs from the least, ${format(least)}, to the most, ${format(most)}. Pick a vehicle to see it on the map.`
    : "One vehicle serves every stop."));
  replace(byId("vehicle-legend"), legend.size > 1 ? [...legend].map(([name, look]) => html("li", {}, html("i", { class: look }), name)) : []);
  for (const button of byId("vehicle-views").children) button.setAttribute("aria-pressed", button.value === shownQuantity);
}

function drawCosts() {
  const [plan, cheapest] = [state.plan, data.plans[0]];
  const parts = [["Opening depots", "var(--ink)"], ["Vehicles", "var(--accent)"], ["Distance driven", "var(--faint)"]]
    .map(([name, colour], index) => ({ name: [swatch(colour), name], colour, cost: plan.costs[index], base: cheapest.costs[index] }));
  const share = (cost) => (100 * cost) / (plan.cost || 1);
  const change = ({ cost, base }) => (Math.abs(cost - base) <= 1e-9 * base ? "same" : `${cost > base ? "+" : "−"}${formatNumber(Math.abs(cost - base))}`);
  replace(byId("cost-bar"), parts.map(({ colour, cost }) => html("i", { class: "solid", style: `--colour:${colour};width:${share(cost)}%` })));
  replace(byId("costs"), table([
    { title: "Item", cell: (part) => html("span", {}, part.name) },
    { title: "Cost", cell: (part) => formatNumber(part.cost) },
    { title: "Share", cell: (part) => `${Math.round(share(part.cost))}%` },
    plan !== cheapest && { title: "vs cheapest", cell: change },
  ], [...parts, { name: "Total", cost: plan.cost, base: cheapest.cost }]));
}

function drawDepots() {
  const byDepot = new Map();
  for (const route of routesOf(state.plan)) {
    if (!byDepot.has(route.depot)) byDepot.set(route.depot, []);
    byDepot.get(route.depot).push(route);
  }
  const load = ([depot, routes]) => {
    const capacity = data.depotCapacity?.[depot];
    return formatNumber(sum(routes.map((route) => route.load))) + (capacity ? ` of ${formatNumber(capacity)}` : "");
  };
  replace(byId("depots"), table([
    { title: "Open depot", text: true, cell: ([depot]) => data.names[depot] },
    { title: "Vehicles", cell: ([, routes]) => formatNumber(routes.length) },
    { title: "Stops", cell: ([, routes]) => formatNumber(sum(routes.map((route) => route.stops.length))) },
    { title: "Load", cell: load },
  ], [...byDepot]));
}

function setUpVehicles() {
  replace(byId("vehicle-views"), Object.entries(QUANTITY_NAMES).map(([quantity, name]) => html("button", {
    value: quantity,
    onclick: () => {
      shownQuantity = quantity;
      drawVehicles();
    },
  }, name)));
}

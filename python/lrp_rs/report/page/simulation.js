// The selected plan under uncertain travel times: words, figures and a histogram.
function drawHistogram({ counts, span: [first, last] }) {
  const chart = byId("histogram");
  const [width, height] = measureDrawing(chart);
  const planned = state.plan.imbalance;
  const [low, high] = [Math.min(first, planned), Math.max(last, planned)];
  const [left, right, top, bottom] = [34, width - 34, 24, height - 42];
  const x = (value) => left + ((right - left) * (value - low)) / (high - low);
  const bin = (x(last) - x(first)) / counts.length;
  const tallest = Math.max(...counts);
  replace(chart,
    counts.map((count, index) => {
      const rise = ((bottom - top) * count) / tallest;
      return svg("rect", { class: "bin", x: x(first) + index * bin, y: bottom - rise, width: Math.max(1, bin - 1.5), height: rise });
    }),
    svg("line", { class: "grid", x1: left, x2: right, y1: bottom, y2: bottom }),
    workloadTicks(low, high, Math.max(4, (right - left) / 80)).map((value) =>
      svg("text", { x: x(value), y: bottom + 17, "text-anchor": "middle" }, formatWorkload(value))),
    svg("text", { x: right, y: height - 5, "text-anchor": "end" }, `${data.words.measure} on the simulated days`),
    svg("line", { class: "planned", x1: x(planned), x2: x(planned), y1: top - 4, y2: bottom }),
    svg("text", { class: "label", x: x(planned), y: top - 10, "text-anchor": "middle" }, "Planned"));
}

function drawSimulation() {
  const { simulation } = state.plan;
  byId("simulation").hidden = !simulation;
  if (!simulation) return;
  replace(byId("simulation-words"), withQuantities(simulation.words));
  const titles = ["", "Planned", "Typical day", "Bad day"];
  replace(byId("simulation-figures"), table(titles.map((title, index) => ({ title, text: !index, cell: (row) => row[index] })), simulation.rows));
  drawHistogram(simulation);
}

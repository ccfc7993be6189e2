// Gives each figure of show.explorer its slider. Every number was computed when the book was built.
for (const host of document.querySelectorAll(".explorer")) {
  const chart = JSON.parse(host.dataset.chart);
  const plot = host.appendChild(document.createElement("div"));
  const label = host.appendChild(document.createElement("label"));
  const caption = label.appendChild(document.createElement("span"));
  const slider = label.appendChild(document.createElement("input"));
  Object.assign(slider, {type: "range", min: 0, max: chart.frames.length - 1, value: chart.start});
  plot.setAttribute("role", "img");
  plot.setAttribute("aria-label", chart.alt);

  // The scale only ever widens, so that the lines move and the axis mostly does not.
  let low = Infinity, high = -Infinity;
  const axis = text => ({title: {text}, fixedrange: true, automargin: true, gridcolor: "#E6E6E6"});

  const draw = () => {
    caption.textContent = chart.labels[slider.value];
    slider.setAttribute("aria-valuetext", caption.textContent);
    const shown = chart.frames[slider.value].flatMap(([, y]) => y).filter(y => y !== null);
    [low, high] = [Math.min(low, ...shown), Math.max(high, ...shown)];
    const margin = (high - low) / 15 || 1;
    const lines = chart.frames[slider.value].map(
      ([name, y], i) => ({name, x: chart.x, y, mode: "lines", line: {...chart.styles[i], width: 2.5}}));
    Plotly.react(plot, lines, {
      height: 400,
      margin: {l: 50, r: 10, t: 10, b: 45},
      font: {size: 13, color: "#222"},
      hovermode: "x unified",
      legend: {orientation: "h", x: 0, y: 1.02, yanchor: "bottom"},
      xaxis: axis(chart.xlabel),
      yaxis: {...axis(chart.ylabel), range: [low - margin, high + margin], hoverformat: ",.4~r"},
    }, {displayModeBar: false, responsive: true});
  };
  slider.addEventListener("input", draw);
  draw();
  host.closest(".output").previousElementSibling.classList.add("print-only");
}

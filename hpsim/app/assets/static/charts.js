// Draws the charts of the document, one at a time and only when in sight, so that the sliders stay quick.
"use strict";

const charts = (() => {
  let config = { displayModeBar: false };
  const isTouched = matchMedia("(pointer: coarse)").matches;
  const inSight = new Set();
  const watcher = new IntersectionObserver(
    (entries) => {
      for (const entry of entries) inSight[entry.isIntersecting ? "add" : "delete"](entry.target);
      drawSoon();
    },
    { rootMargin: "100px" },
  );
  const sizes = new ResizeObserver(() => drawSoon());
  let known = new Set();
  let library = null;
  let timer = null;

  const figureText = (chart) => chart.nextElementSibling.textContent;
  const isStale = (chart) => chart.drawnFrom !== figureText(chart) || chart.drawnAt !== chart.clientWidth;

  function drawSoon() {
    timer ??= setTimeout(drawNext);
  }

  async function drawNext() {
    library ??= new Promise((onload) => {
      document.head.append(Object.assign(document.createElement("script"), { src: "plotly.js", onload }));
    });
    await library;
    timer = null;
    const chart = [...inSight].find((each) => each.isConnected && isStale(each));
    if (!chart) return;
    // Plotly would place the legend by the margin of the former width, which can be inside the plot.
    if (chart.drawnAt !== chart.clientWidth) Plotly.purge(chart);
    chart.drawnFrom = figureText(chart);
    chart.drawnAt = chart.clientWidth;
    const { data, layout } = JSON.parse(chart.drawnFrom);
    layout.width = chart.drawnAt;
    layout.height ??= 340;
    // On a tablet, a finger on a chart must scroll the page.
    Plotly.react(chart, data, isTouched ? { ...layout, dragmode: false } : layout, config);
    drawSoon();
  }

  function update(element) {
    const present = new Set(element.querySelectorAll(".chart"));
    for (const chart of known) {
      if (present.has(chart)) continue;
      watcher.unobserve(chart);
      sizes.unobserve(chart);
      inSight.delete(chart);
      window.Plotly?.purge(chart);
    }
    known = present;
    for (const chart of present) {
      chart.style.height = `${JSON.parse(figureText(chart)).layout.height ?? 340}px`;
      watcher.observe(chart);
      sizes.observe(chart);
    }
    if (present.size) drawSoon();
  }

  function speak(locale, words) {
    config = { ...config, locale, locales: { [locale]: words } };
  }

  return { update, speak };
})();

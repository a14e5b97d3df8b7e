// The server never hears of a dragged slider. So its value is kept here, and put back when the chart
// is drawn anew or the page is reloaded. copying.js writes it into a link.
if (!window.draggedSliders) {
  const dragged = (window.draggedSliders = new Map());
  const stored = (use) => {
    try {
      return use(sessionStorage);
    } catch {} // a browser may forbid storage, and the sliders must still work
  };
  const store = () => stored((storage) => storage.setItem("sliders", JSON.stringify([...dragged])));
  // A link that is newly opened says for itself where its slider stands.
  if (performance.getEntriesByType("navigation")[0]?.type === "navigate") store();
  stored((storage) => JSON.parse(storage.getItem("sliders")).forEach((pair) => dragged.set(...pair)));

  const isSlider = (element) => element.matches?.(".vega-bind input[type=range]");

  // A screen reader then speaks the figures above the chart, and not the bare number.
  const describe = (slider) =>
    setTimeout(() => {
      const chart = slider.closest("[data-testid=stVegaLiteChart]");
      const texts = chart?.querySelectorAll(".role-title-text text, .role-title-subtitle text") ?? [];
      const lines = [...texts].map((text) => [...text.childNodes].map((line) => line.textContent).join(" "));
      slider.setAttribute("aria-valuetext", [slider.value, ...lines].join(". "));
    });

  addEventListener("input", ({ target }) => {
    if (!isSlider(target)) return;
    dragged.set(target.name, target.value);
    store();
    describe(target);
  });

  addEventListener("animationstart", ({ target }) => {
    if (!isSlider(target)) return;
    target.setAttribute("aria-label", target.labels[0].firstChild.textContent);
    if (dragged.has(target.name)) {
      target.value = dragged.get(target.name);
      target.dispatchEvent(new Event("input"));
    }
    describe(target);
  });
  addEventListener("focusin", ({ target }) => isSlider(target) && describe(target));
}

// The server never hears of a dragged slider. So its value is kept here, put back when the chart
// is drawn anew, and written into a copied link.
if (!window.draggedSliders) {
  const dragged = (window.draggedSliders = new Map());
  const isSlider = (element) => element.matches?.(".vega-bind input[type=range]");

  // A screen reader then speaks the figures above the chart, and not the bare number.
  const describe = (slider) =>
    setTimeout(() => {
      const chart = slider.closest("[data-testid=stVegaLiteChart]");
      const texts = chart?.querySelectorAll(".role-title-text text, .role-title-subtitle text") ?? [];
      const lines = [...texts].map((text) => [...text.childNodes].map((line) => line.textContent).join(" "));
      slider.setAttribute("aria-valuetext", [slider.value, ...lines].join(". "));
    });

  const forgetLink = () =>
    document.querySelectorAll(".copy-link input:not([hidden])").forEach((field) => {
      field.hidden = true;
      field.nextElementSibling.textContent = "";
    });

  addEventListener("input", ({ target }) => {
    if (!isSlider(target)) return;
    dragged.set(target.name, target.value);
    describe(target);
    forgetLink();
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

  const copy = async () => {
    const box = document.querySelector(".copy-link");
    const query = new URLSearchParams(box?.dataset.query);
    if (!query.size) return;
    dragged.forEach((value, name) => query.has(name) && query.set(name, value));
    const field = box.querySelector("input");
    field.value = `${location.origin}${location.pathname}?${query.toString().replaceAll("%2C", ",")}`;
    field.hidden = false;
    let copied = true;
    try {
      await navigator.clipboard.writeText(field.value);
    } catch {
      field.select(); // a page served over plain HTTP has no clipboard
      copied = document.execCommand("copy");
    }
    field.nextElementSibling.textContent = copied ? box.dataset.copied : box.dataset.byHand;
  };

  // The click may also be what sends a half-typed field, whose new link is still on its way (see redraw.js).
  const SEND_MS = 300;
  let leftField = -Infinity;
  addEventListener("focusout", ({ target }) => {
    if (target.matches?.("textarea, input:not([type=range], [readonly])")) leftField = performance.now();
  });
  addEventListener("click", async ({ target }) => {
    if (!target.closest?.(".copy-link button")) return;
    const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));
    if (SEND_MS * 3 > performance.now() - leftField) await pause(SEND_MS);
    while (window.awaitsServer || document.querySelector("[data-test-script-state=running]")) await pause(50);
    await new Promise((drawn) => (window.requestIdleCallback ?? setTimeout)(drawn));
    copy();
  });
}

// Runs whenever copying.py draws a link anew.
if (!window.copyPressedLinks) {
  const PATIENCE_MS = 10000;
  const seen = new Map();
  let waiting;

  const say = (box, words) => (box.querySelector("[role=status]").textContent = words);
  const putAway = (box, words) => {
    box.querySelector("input").hidden = true;
    say(box, words);
  };

  const copy = (box) => {
    clearTimeout(waiting);
    const link = new URL(box.dataset.address, location.href);
    window.draggedSliders?.forEach((value, name) => link.searchParams.has(name) && link.searchParams.set(name, value));
    const field = box.querySelector("input");
    field.value = link.href;
    field.hidden = false;
    say(box, "Press Ctrl+C or ⌘C to copy it."); // first, since an empty box has no width, and would copy nothing
    field.focus();
    field.select();
    // Plain HTTP has only the old command, and a browser may refuse either way once the click is some seconds old.
    if (document.execCommand("copy")) return say(box, "Copied.");
    navigator.clipboard?.writeText(link.href).then(() => say(box, "Copied."), () => {});
  };

  window.copyPressedLinks = () =>
    document.querySelectorAll(".copy-link").forEach((box) => {
      const { key, presses } = box.dataset;
      if (Number(presses) > seen.get(key)) copy(box);
      seen.set(key, Number(presses));
    });

  addEventListener("click", ({ target }) => {
    const slot = target.closest?.("button")?.closest("[class*=st-key-copy-]")?.nextElementSibling;
    if (!slot) return;
    // Looked up each time, since an edit on its way to the server replaces it.
    const tell = (words) => slot.querySelectorAll(".copy-link").forEach((box) => putAway(box, words));
    tell("Copying…");
    clearTimeout(waiting);
    waiting = setTimeout(tell, PATIENCE_MS, "The server has not answered, so nothing was copied. Try again.");
  });

  // A dragged slider outdates the link without the server's knowing.
  addEventListener("input", ({ target, isTrusted }) => {
    if (isTrusted && target.type === "range") document.querySelectorAll(".copy-link").forEach((box) => putAway(box, ""));
  });
}
window.copyPressedLinks();

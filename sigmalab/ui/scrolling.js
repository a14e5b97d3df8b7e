// A formula that is wider than the screen scrolls sideways, and a keyboard must be able to reach it.
// style.css starts an empty animation on each one as it appears.
if (!window.scrollsByKeyboard) {
  window.scrollsByKeyboard = new ResizeObserver((changes) => {
    for (const { target } of changes) {
      const box = target.parentElement;
      if (!target.isConnected) window.scrollsByKeyboard.unobserve(target);
      else if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
      else box.removeAttribute("tabindex");
    }
  });
  addEventListener("animationstart", ({ animationName, target }) => {
    if (animationName === "may-scroll") window.scrollsByKeyboard.observe(target);
  });
}

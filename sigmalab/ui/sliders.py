"""What a chart with its own slider needs around it."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from core.charts.sliding import Slider

_STYLE, _SCRIPT = (Path(__file__).with_suffix(suffix).read_text("utf-8") for suffix in (".css", ".js"))


def prepare() -> None:
    """Once on any page with such a chart. The script is ours alone: nothing is ever pasted into it."""
    st.html(
        f'<div class="sliders-script"><style>{_STYLE}</style><script>{_SCRIPT}</script></div>',
        unsafe_allow_javascript=True,
    )


_BUTTON_STYLE = """button {
  font: inherit; min-height: 2.5rem; padding: 0 0.75rem; border: 0; border-radius: 0.5rem; cursor: pointer;
  background: #1F66B8; color: white
}"""
_BUTTON_SCRIPT = """export default ({ data, parentElement, setTriggerValue }) => {
  const button = parentElement.querySelector("button");
  button.textContent = data.label;
  button.onclick = () => {
    const slider = document.querySelector(`.vega-bind input[name=${data.slider}]`);
    if (slider) setTriggerValue("stop", Math.round((slider.value - slider.min) / slider.step));
  };
}"""


def button(label: str, slider: Slider, chosen: Callable[[int], None]) -> None:
    """It tells the server at which stop the slider stands, which a plain button could not."""
    key = f"chosen:{slider.key}"

    def pressed() -> None:
        if (stop := st.session_state[key].get("stop")) in range(len(slider.stops)):
            chosen(int(stop))

    drawn = st.components.v2.component("slider_button", html="<button></button>", css=_BUTTON_STYLE, js=_BUTTON_SCRIPT)
    drawn(key=key, data={"label": label, "slider": slider.key}, on_stop_change=pressed, width="content")

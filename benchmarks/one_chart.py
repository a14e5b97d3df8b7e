"""The yardstick for the browser timings: one 500-point Altair line, and one control of the kind asked for."""

import altair as alt
import numpy as np
import pandas as pd
import streamlit as st

kind = st.query_params.get("control")
if kind == "pick":
    scale = st.selectbox("Scale", [1, 2, 3])
elif kind == "drag":
    scale = st.slider("Scale", 1, 30)
elif kind == "edit":
    scale = float(st.data_editor(pd.DataFrame({"Scale": ["1"]}), hide_index=True).iat[0, 0])
elif kind == "press":
    scale = 1 + st.button("Faster") + 2 * st.button("Fastest")
else:
    scale = st.number_input("Scale", value=1)
line = pd.DataFrame({"x": range(500), "y": np.sin(np.arange(500) * scale / 100)})
st.altair_chart(alt.Chart(line).mark_line().encode(x="x", y="y"))

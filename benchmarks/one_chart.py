"""The yardstick for the browser timings: a Streamlit page with one control and one 500-point Altair line."""

import altair as alt
import numpy as np
import pandas as pd
import streamlit as st

scale = st.number_input("Scale", value=1.0)
line = pd.DataFrame({"x": range(500), "y": np.sin(np.arange(500) * scale / 100)})
st.altair_chart(alt.Chart(line).mark_line().encode(x="x", y="y"))

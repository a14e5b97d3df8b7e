from itertools import combinations

import altair as alt
import numpy as np
import pandas as pd
import vl_convert
from PIL import ImageFont

from core.charts import grids, lines, scatter
from core.charts.base import Look
from tests.samples import market
from tests.studies import ODD_NAMES


def test_thinning_keeps_every_peak_and_both_ends():
    series = market(1, 20_011)["S0"]
    series.iloc[[777, 15_000]] = 0.9, -0.8
    kept = lines.thinned(series)
    assert len(kept) <= 402
    assert set(series.index[[0, 777, 15_000, -1]]) <= set(kept.index)


def test_odd_names_are_drawn_literally():
    look, returns = Look(tuple(ODD_NAMES)), market(len(ODD_NAMES), 30).set_axis(ODD_NAMES, axis=1)
    points = pd.DataFrame({"sigma": np.linspace(0.1, 0.3, 10), "mean": np.linspace(0, 0.1, 10)}, ODD_NAMES)
    charts = [
        lines.lines(returns, look.colours(ODD_NAMES), "Return"),
        scatter.risk_return(points, look),
        grids.correlation_map(returns.corr()),
        grids.bars(points, look.colours(points), "Share"),
    ]
    for chart in charts:
        spec = chart.standalone(look) | {"width": 900}
        alt.Chart.from_dict(spec)  # validates against the Vega-Lite schema
        svg = vl_convert.vegalite_to_svg(spec)
        assert [name for name in ODD_NAMES if f">{name}<" not in svg] == []


def test_an_asset_keeps_its_colour():
    look = Look(("a", "b", "c"))
    assert dict(look.colours(["c", "Current"]))["c"] == dict(look.colours(["a", "b", "c"]))["c"]
    assert len(set(dict(look.colours(["a", "b", "c", "Current", "Proposed"])).values())) == 5


def test_a_client_and_a_proposal_have_a_colour_for_each_asset_and_mix():
    look = Look(tuple(f"Asset {number}" for number in range(24)), mixes=tuple("ABCDEF"), neutral="F")
    assert len({shade for _, shade in look.colours([*look.assets, *look.mixes])}) == 30


def test_on_a_phone_no_label_of_a_crowded_scatter_runs_into_another():
    names = ["Current", "Proposed", "NVDA", "VTI", "FXAIX", "VXUS", "SCHD", "VEA", "AGG", "BND", "US Treasuries", "SHY"]
    sigmas = [0.176, 0.078, 0.5, 0.155, 0.152, 0.17, 0.137, 0.167, 0.036, 0.037, 0.044, 0.014]
    means = [0.165, 0.06, 0.45, 0.097, 0.094, 0.082, 0.084, 0.076, 0.035, 0.034, 0.033, 0.02]
    look = Look(tuple(names[2:]))
    chart = scatter.risk_return(pd.DataFrame({"sigma": sigmas, "mean": means}, names), look)
    spec = chart.standalone(look) | {"width": 360, "autosize": {"type": "fit", "contains": "padding"}}
    marks = vl_convert.vegalite_to_scenegraph(spec)["scenegraph"]["items"][0]["items"]
    labels = [one for mark in marks if mark["marktype"] == "text" for one in mark["items"] if one["opacity"]]
    font, boxes = ImageFont.load_default(12), {}
    for one in labels:
        size = font.getlength(one["text"])
        left = one["x"] + one["dx"] - size * {"left": 0, "center": 0.5, "right": 1}[one["align"]]
        boxes[one["text"]] = left, left + size, one["y"] + one["dy"]
    assert {"Current", "Proposed", "NVDA"} <= set(boxes)
    for (name, (left, right, y)), (other, (start, end, level)) in combinations(boxes.items(), 2):
        assert right < start or end < left or abs(y - level) >= 11, (name, other)

"""Colours that appear together stay apart for colour-blind readers."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from core.charts.base import GREY, MIX_PALETTE, PALETTE, RED

# Machado, Oliveira and Fernandes (2009), at full severity, for linear RGB.
VISIONS = {
    "normal": np.eye(3),
    "protan": [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    "deutan": [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.01182, 0.04294, 0.968881]],
    "tritan": [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.3039]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
PAGES = ("#FFFFFF", "#171614")
# The least distance in CIELAB, where about 2 is just noticeable.
TOGETHER = {
    "mixes and the benchmark": ([*MIX_PALETTE, GREY], 17),
    "the usual mixes and the first assets": ([*MIX_PALETTE[:2], GREY, *PALETTE[:8]], 12),
    "a client's holdings": (PALETTE[:16], 7.5),
    "all assets": (PALETTE, 5),
    "a breach, its limit and the returns": ([RED, PALETTE[2], GREY], 20),
}


def lab(shade, vision):
    rgb = np.array(list(bytes.fromhex(shade[1:]))) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    xyz = TO_XYZ @ np.clip(VISIONS[vision] @ linear, 0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def test_the_simulation_agrees_with_colorspacious():
    assert lab("#2B7BD6", "protan") == approx([54.79, 9.65, -49.86], abs=0.05)
    assert lab("#2B7BD6", "deutan") == approx([49.02, 12.76, -56.14], abs=0.05)
    assert lab("#2B7BD6", "tritan") == approx([54.67, -27.19, -16.20], abs=0.05)


@pytest.mark.parametrize("vision", VISIONS)
@pytest.mark.parametrize("group", TOGETHER)
def test_colours_that_appear_together_stay_apart(group, vision):
    shades, least = TOGETHER[group]
    for one, other in combinations(shades, 2):
        assert np.linalg.norm(lab(one, vision) - lab(other, vision)) >= least, (one, other)


@pytest.mark.parametrize("vision", VISIONS)
def test_every_colour_is_lighter_than_a_dark_page_and_darker_than_a_light_one(vision):
    light, dark = (lab(page, vision)[0] for page in PAGES)
    for shade in (*MIX_PALETTE, *PALETTE, GREY, RED):
        assert dark + 25 <= lab(shade, vision)[0] <= light - 25, shade

import numpy as np
import pytest

from data.wording import listed
from sigmalab.text import formats


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (formats.percent(-0.00001), "0.00%"),
        (formats.percent(np.inf), "–"),
        (formats.money(-1234.5678, "€"), "−€1,235"),
        (formats.share(1.0), "100%"),
        (formats.share(0.0), "0%"),
        (formats.chance(0.9996), "over 99%"),
        (listed("abcdef", 3), "a, b and 4 more"),
        (formats.duration(126, 252), "6 months"),
    ],
)
def test_words(text, expected):
    assert text == expected

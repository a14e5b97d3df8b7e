"""The plan and the report's details, through their controls."""

import io

from PIL import Image

from sigmalab.study.plan import Sum
from tests.app.driver import Visitor


def test_a_timeline_is_typed_refused_and_mended():
    visitor = Visitor(sample="us-history").go("scenarios")
    visitor.app.session_state["other sums"] = True
    visitor.set("projection.cash_flow", 5000.0).set("projection.spending", 9000.0)
    assert "leaves no years for the money paid in" in visitor.text
    visitor.set("projection.age", 55)
    assert "Saving $5,000 a year until 65 and then spending $9,000 a year, the money lasts to 95 in" in visitor.text
    visitor.set("projection.confidence", 75)
    assert "Can spend a year, 75% sure $" in visitor.text
    assert "59 start years from 1928 to 1986" in visitor.text


def test_a_pension_is_added_and_removed():
    visitor = Visitor(sample="two-portfolios").go("scenarios").set("projection.age", 60)
    for step in (visitor.run, lambda: visitor.click("Add a pension"), lambda: visitor.set("sum:0:amount", 700.0)):
        visitor.app.session_state["other sums"] = True
        step()
    assert visitor.study.projection.sums == (Sum("Pension", 700.0, 67),)
    assert "“Pension” brings in $700 a year from 67." in visitor.text
    visitor.app.session_state["other sums"] = True
    assert visitor.click("Remove").study.projection.sums == ()


def test_a_bad_logo_leaves_the_good_one():
    drawn = io.BytesIO()
    Image.new("RGB", (40, 20)).save(drawn, "PNG")
    visitor = Visitor(sample="two-portfolios").go("report")
    for content in (None, drawn.getvalue(), b"not a picture"):
        if content:
            visitor.app.file_uploader[0].set_value(("logo.png", content, "image/png"))
        visitor.app.session_state["firm"] = True
        visitor.run()
    assert visitor.study.report.logo
    assert "This logo is damaged, or is not a PNG" in visitor.text

"""The teacher's journey, and the sliders that answer in the browser."""

import math

import pytest
from playwright.sync_api import expect
from scipy.stats import linregress

from core.teaching import lessons
from sigmalab.analysis import Lab, figures
from sigmalab.study.sources import sample_study
from tests.browser.visiting import Person, answer, fill, settle, tab
from tests.pdfs import text_of
from tests.samples import table

SLIDING = "[data-testid=stVegaLiteChart]:has(.vega-bind)"


def readout(page):
    return page.locator(f"{SLIDING} .role-title")


def copied_link(page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_text("Copied.", exact=True)).to_be_visible()
    link = page.evaluate("navigator.clipboard.readText()")
    expect(page.get_by_label("Link to copy")).to_have_value(link)
    return link


def pick(page, name):
    page.get_by_role("radio", name=name).click()
    settle(page)


def drag(page, slider, share):
    box = slider.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * share, box["y"] + box["height"] / 2, steps=5)


def label_pixels(page):
    return page.locator(".role-axis-label text").first.evaluate("text => parseFloat(getComputedStyle(text).fontSize)")


def test_the_teacher(page, address):
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(f"{address}/classroom")
    expect(answer(page)).to_contain_text("B averages 8% with σ 9.67%")
    page.get_by_text("Projector").click()
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()

    tab(page, "Diversification and beta")
    page.get_by_role("slider", name="Stocks held").press("End")
    months = table("us_stocks_daily.csv").drop(columns="S&P 500").resample("ME").last().pct_change().iloc[1:]
    expect(readout(page)).to_contain_text(f"With 9 stocks, σ averages {months.mean(axis=1).std() * 12**0.5:.1%}")
    assert label_pixels(page) >= 18
    page.get_by_role("radio", name="One stock's beta").click()
    page.get_by_role("radio", name="KO").click()
    line = linregress(table("asset_classes_monthly.csv")["US stocks"].loc[:"2022"], months["KO"])
    expect(answer(page)).to_contain_text(f"KO has a beta of {line.slope:.2f}")
    expect(page.get_by_test_id("stVegaLiteChart")).to_be_in_viewport(ratio=1)

    tab(page, "Homework")
    pick(page, "Beta and CAPM")
    fill(page, "Weights of the mix, %", "25, 70")
    expect(page.get_by_text("The weights total 95%, not 100%.")).to_be_visible()
    fill(page, "Weights of the mix, %", "25, 75")
    page.get_by_label("Betas", exact=True).fill("0.4, 2")  # the click on the button sends it
    page.goto(copied_link(page))
    # 0.25 × 0.4 + 0.75 × 2 = 1.6, and 4 + 1.6 × 6 = 13.6
    expect(answer(page)).to_contain_text("a beta of 1.6, a required return of 13.6%")
    expect(page.locator(".katex annotation", has_text=r"0.25 \times 0.4").first).to_be_attached()
    expect(page.locator(".katex-error")).to_have_count(0)
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()

    page.get_by_role("button", name="Worksheet").click()
    printed = text_of(Person(page).download("Download the worksheet"))
    assert printed.index("version 3") < printed.index("Answer key")
    page.keyboard.press("Escape")

    pick(page, "A list of returns")
    fill(page, "Returns, %", "1.25\n-1.25\n" * 700)
    page.keyboard.press("Control+Enter")
    expect(page.get_by_text("too long for a link")).to_be_visible()
    page.wait_for_url("**study=*")
    page.goto(page.url if "tab=" in page.url else f"{page.url}&tab=6")
    expect(answer(page)).to_contain_text("these 1,400 monthly returns have a mean of 0% and σ 1.250%")
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    page.get_by_text("Projector").click()
    expect(page.get_by_test_id("stSidebar")).to_be_visible()

    page.get_by_role("button", name="Another problem").click()
    expect(answer(page)).to_contain_text("Find their mean")
    expect(page.locator(".katex")).to_have_count(0)
    page.get_by_text("Show the answer").click()
    expect(page.get_by_text("Take the square root")).to_be_visible()


def test_a_dragged_slider_needs_no_server_and_reaches_the_link(page, address):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.goto(f"{address}/classroom?tab=3")
    expect(readout(page)).to_contain_text("18.36%")
    settle(page)
    slider, line = page.get_by_role("slider", name="Autocorrelation"), page.locator("g.mark-line path").last
    before, messages = line.get_attribute("d"), len(sent)
    drag(page, slider, 0.25)
    expect(slider).to_have_value("-0.3")
    expect(readout(page)).to_contain_text(f"{lessons.sigma_over_time(0.04, 12, -0.3).at[12, 'true']:.2%}")
    page.mouse.up()
    assert line.get_attribute("d") != before and len(sent) == messages

    daily = f"{lessons.sigma_over_time(0.01, 252, -0.3).at[252, 'true']:.2%}"
    pick(page, "Daily")  # the chart is drawn anew
    expect(readout(page)).to_contain_text(daily)
    link = copied_link(page)
    assert link == f"{address}/classroom?tab=3&periods=252&echo=-0.3"
    page.reload()
    expect(readout(page)).to_contain_text(daily)
    slider.press("End")
    page.goto(link)  # it outranks what was dragged in this tab
    expect(readout(page)).to_contain_text(daily)


def test_an_edited_table_reaches_the_link_without_a_clipboard(page, address):
    page.add_init_script("delete Navigator.prototype.clipboard")  # as on a school's plain-HTTP server
    page.add_init_script("addEventListener('paste', (event) => (window.pasted = event.clipboardData.getData('text')))")
    page.goto(f"{address}/classroom")
    expect(answer(page)).to_contain_text("A averages 8%")
    settle(page)
    grid = page.get_by_test_id("stDataFrame").first
    grid.dblclick(position={"x": grid.bounding_box()["width"] * 0.3, "y": 48}, delay=50)
    page.locator(".gdg-input, .gdg-clip-region input").first.fill("17")
    page.keyboard.press("Enter")
    expect(answer(page)).to_contain_text("A averages 10%")
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_text("Copied.", exact=True)).to_be_visible()
    link = page.get_by_label("Link to copy").input_value()
    page.keyboard.press("Control+V")
    assert "a=17," in link and page.evaluate("window.pasted") == link
    page.reload()
    expect(answer(page)).to_contain_text("A averages 10%")


def test_a_link_waits_for_a_slow_server_to_take_the_last_edit_and_says_so(page, address):
    held = []

    def relay(socket):
        server = socket.connect_to_server()
        socket.on_message(lambda message: held.append((server, message)) if is_slow else server.send(message))

    is_slow = False
    page.route_web_socket("**/_stcore/stream", relay)
    page.clock.install()
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{address}/classroom?tab=6")
    expect(answer(page)).to_contain_text("expected return")
    settle(page)
    is_slow = True
    page.get_by_label("Returns of A, %").fill("77, 10, -10")  # no Enter: the click on the button sends it
    page.get_by_role("button", name="Copy link").click()
    page.clock.fast_forward(10_000)
    expect(page.get_by_text("The server has not answered")).to_be_visible()
    is_slow = False
    for server, message in held:
        server.send(message)
    expect(page.get_by_text("Copied.", exact=True)).to_be_visible()
    assert "=77," in page.evaluate("navigator.clipboard.readText()")
    expect(page.get_by_label("Link to copy")).to_be_focused()


def least_of_two(rho):
    """Bonds at σ 10% and stocks at 20%. From a correlation of 0.5, bonds alone are calmest."""
    return f"σ {0.02 * math.sqrt((1 - rho**2) / (0.05 - 0.04 * rho)) if rho < 0.5 else 0.1:.2%}"


@pytest.mark.parametrize(
    ("query", "stops", "figure"),
    [
        ("tab=4", [at / 20 for at in range(-20, 21)], least_of_two),
        ("tab=4&many=1", [at / 20 for at in range(21)], lambda rho: f"= {0.3 * math.sqrt(rho):.2%}"),
    ],
)
def test_every_stop_by_keyboard_shows_and_speaks_the_right_figure(page, address, query, stops, figure):
    page.goto(f"{address}/classroom?{query}")
    slider = page.get_by_role("slider")
    slider.press("Home")
    for stop in stops:
        expect(readout(page)).to_contain_text(figure(stop))
        page.keyboard.press("ArrowRight")
    expect(page.locator(f"input[aria-valuetext*='{figure(stop)}']")).to_be_focused()


@pytest.mark.parametrize(("scheme", "accent"), [("light", "rgb(31, 102, 184)"), ("dark", "rgb(92, 157, 232)")])
def test_a_slider_follows_the_theme_and_fits_a_phone(page, address, scheme, accent):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": 360, "height": 800})
    page.goto(f"{address}/classroom?tab=2")
    expect(readout(page).locator("tspan").first).to_be_attached()
    expect(page.get_by_role("slider")).to_have_css("accent-color", accent)
    ink = answer(page).evaluate("heading => getComputedStyle(heading).color")
    for text in readout(page).locator("text").all():
        expect(text).to_have_css("fill", ink)
        assert text.bounding_box()["x"] + text.bounding_box()["width"] <= 360


def test_the_slide_runs_from_one_mix_of_the_page_to_the_other(page, address):
    page.goto(f"{address}/mix?sample=asset-classes")
    mixes = figures.of_mixes(Lab(sample_study("asset-classes")))
    slider, bar = page.get_by_role("slider", name="of the way to Proposed"), page.locator(f"{SLIDING} g.mark-rect path")
    widths = []
    for key, mix in (("Home", "Current"), ("End", "Proposed")):
        slider.press(key)
        sigma, loss = f"{mixes.at[mix, 'sigma_annual']:.2%}", float(f"{-1e5 * mixes.at[mix, 'bad_year']:.3g}")
        expect(readout(page)).to_contain_text(f"{mix}: σ {sigma}")
        expect(readout(page)).to_contain_text(f"loss of ${loss:,.0f}")
        expect(page.get_by_role("cell", name=sigma).first).to_be_attached()
        widths.append(bar.first.bounding_box()["width"] / mixes.at[mix, "sigma_annual"])
    assert widths[0] == pytest.approx(widths[1], rel=0.02)

"""The teacher's journey, and the sliders that answer in the browser."""

import math

import pytest
from playwright.sync_api import expect

from core.teaching import lessons
from sigmalab.analysis import Lab, figures
from sigmalab.study.sources import sample_study
from tests.browser.visiting import answer, fill, go, settle, tab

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


def test_the_teacher(page, address):
    page.goto(address)
    go(page, "Classroom")
    tab(page, "Homework")
    student = page.context.new_page()

    def shown_to_the_class(sentence, working):
        expect(answer(page)).to_contain_text(sentence)
        expect(page.locator(".katex annotation", has_text=working).first).to_be_attached()
        expect(page.locator(".katex-error")).to_have_count(0)
        page.bring_to_front()
        link = copied_link(page)
        student.goto(link)
        expect(answer(student)).to_contain_text(sentence)
        return link

    fill(page, "Probabilities", "25%, 50%, 20%")
    expect(page.get_by_text("The probabilities total 0.95, not 1.")).to_be_visible()
    fill(page, "Probabilities", "1/4, 1/2, 1/4")
    fill(page, "Returns of A, %", "30, 10, -10")
    fill(page, "Returns of B, %", "0, 4, 8")
    fill(page, "Weights of the mix, %", "25, 75")
    # The mix returns 7.5, 5.5 and 3.5%, so its variance is 2.
    shown_to_the_class("the expected return is 5.5% and σ is 1.41%", r"(30\% - 10\%)^2")

    pick(page, "Mean, σ and correlation")
    fill(page, "Expected returns, %", "6, 10")
    fill(page, "σ of each, %", "15, 20")
    fill(page, "Correlation", "0")
    shown_to_the_class("σ is 12.5%. The least σ is 12%, with 64% in A", r"\sqrt{156.25")

    pick(page, "A list of returns")
    pick(page, "A population")
    pasted = "\n".join(f"{month}\t{value}" for month, value in enumerate([2, 4, 4, 4, 5, 5, 7, 9], 1))
    page.get_by_label("Returns, %", exact=True).fill(pasted)  # the click on the button sends it
    student.goto(copied_link(page))
    expect(answer(student)).to_contain_text("a mean of 5% and σ 2% a month, or 6.93% a year")

    fill(page, "Returns, %", "1.25\n-1.25\n" * 700)
    page.keyboard.press("Control+Enter")
    expect(page.get_by_text("too long for a link")).to_be_visible()
    page.wait_for_url("**study=*")
    page.goto(page.url if "tab=" in page.url else f"{page.url}&tab=6")
    expect(answer(page)).to_contain_text("As a population, these 1,400 monthly returns have a mean of 0% and σ 1.25%")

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
        ("tab=2", range(2, 31), lambda n: f"by {n} gives {lessons.variance_estimates(n, 10, 0).iat[-1, 0]:.1f}"),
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
    table = figures.of_mixes(Lab(sample_study("asset-classes")))
    slider, bar = page.get_by_role("slider", name="of the way to Proposed"), page.locator(f"{SLIDING} g.mark-rect path")
    widths = []
    for key, mix in (("Home", "Current"), ("End", "Proposed")):
        slider.press(key)
        sigma, loss = f"{table.at[mix, 'sigma_annual']:.2%}", float(f"{-1e5 * table.at[mix, 'bad_year']:.3g}")
        expect(readout(page)).to_contain_text(f"{mix}: σ {sigma}")
        expect(readout(page)).to_contain_text(f"loss of ${loss:,.0f}")
        expect(page.get_by_role("cell", name=sigma).first).to_be_attached()
        widths.append(bar.first.bounding_box()["width"] / table.at[mix, "sigma_annual"])
    assert widths[0] == pytest.approx(widths[1], rel=0.02)

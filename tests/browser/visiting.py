"""What a person does on any page."""

from playwright.sync_api import expect

MARKS = "[data-testid=stVegaLiteChart] g.role-mark path"


def settle(page):
    page.wait_for_timeout(250)
    page.locator("[data-testid=stApp][data-test-script-state=notRunning]").wait_for()


def go(page, name):
    page.get_by_test_id("stSidebar").get_by_role("link", name=name).click()
    expect(page).to_have_title("Sigma Lab" if name == "Start" else f"{name} · Sigma Lab")
    settle(page)


def tab(page, name):
    page.get_by_role("radiogroup", name="Section").get_by_role("radio", name=name).click()
    settle(page)


def upload(page, name, content):
    page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})


def fill(page, label, text):
    field = page.get_by_label(label, exact=True).locator("visible=true").last
    field.fill(text)
    field.press("Enter")
    settle(page)


def answer(page):
    return page.get_by_role("heading", level=2).first


class Person:
    """Counts its actions: a click, a drop or a filled field."""

    def __init__(self, page):
        self.page, self.actions = page, 0

    def _counted(self, action, *arguments):
        self.actions += 1
        action(self.page, *arguments)

    def go(self, name):
        self._counted(go, name)

    def tab(self, name):
        self._counted(tab, name)

    def drop(self, name, content):
        self._counted(upload, name, content)

    def drop_all(self, contents):
        self.actions += 1
        files = [{"name": name, "mimeType": "text/plain", "buffer": content} for name, content in contents.items()]
        self.page.locator("input[type=file]").set_input_files(files)

    def fill(self, label, text):
        self._counted(fill, label, text)

    def click(self, target):
        """A button by its label, or anything by its locator."""
        self.actions += 1
        button = self.page.get_by_role("button", name=target) if isinstance(target, str) else target
        button.locator("visible=true").first.click(delay=50)
        settle(self.page)

    def pick(self, label, option):
        self.click(self.page.get_by_role("combobox", name=label))
        self.click(self.page.get_by_role("option", name=option, exact=True))

    def download(self, label):
        with self.page.expect_download(timeout=120_000) as download:
            self.click(label)
        return download.value.path().read_bytes()

    def sees(self, text):
        expect(self.page.get_by_test_id("stMain")).to_contain_text(text)
        settle(self.page)

"""The site, built from the stored notebooks and opened from its folder in Chromium."""

import os
import shutil
import subprocess
import sys
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from models import ROOT
from playwright.sync_api import expect, sync_playwright

from workflow import cards, ledger
from workflow.layout import NOTEBOOKS, PAPERS, saved
from workflow.pages import MANUAL

PAGES = ["index", "ledger", *(f"notebooks/{k}" for k in NOTEBOOKS), *(f"docs/{n}" for n in MANUAL)]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a site") / "site"
    command = [sys.executable, "-m", "workflow.site", "notebooks", folder]
    subprocess.run(command, cwd=ROOT, check=True)
    return folder


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
    if not path:
        give_up = pytest.fail if os.environ.get("NULLCLINE_NEEDS_BROWSER") else pytest.skip
        give_up("The site's tests need Chromium: install it, and put `chromium` on the PATH.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    """A phone's screen with no network. Any failed request or script error fails the test."""
    page, faults = browser.new_page(viewport={"width": 375, "height": 700}, offline=True), []
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    page.on("requestfailed", lambda r: "ABORTED" in r.failure or faults.append(r.url))
    page.on("pageerror", lambda error: faults.append(error))
    yield page
    page.close()
    assert faults == []


def test_no_link_is_broken_and_every_figure_has_its_files(site):
    parsed = {
        path: BeautifulSoup(path.read_text("utf-8"), "html.parser") for path in site.rglob("*.html")
    }
    targets = {path: {tag["id"] for tag in soup.select("[id]")} for path, soup in parsed.items()}
    broken, reached = [], set()
    for path, soup in parsed.items():
        for tag in soup.select("a[href], img[src]"):
            link = urlsplit(tag.get("href", tag.get("src")))
            if not link.scheme:
                target = (path.parent / unquote(link.path)).resolve() if link.path else path
                reached.add(target)
                if not target.exists() or link.fragment not in {"", *targets.get(target, ())}:
                    broken.append((path.name, link.geturl()))
    assert broken == []
    for key in PAPERS:
        files = [f"data/{key}/model.toml", f"results/models/{key}.xml", f"results/models/{key}.ode"]
        for name in saved(key, "figure"):
            files += [f"figures/{key}/{name}.pdf", f"results/{key}/{name}.csv"]
        assert {site / "files" / name for name in files} <= reached


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_typeset_and_fits_a_phone(site, page, name):
    page.goto((site / f"{name}.html").as_uri())
    if page.locator(".math").count():
        page.wait_for_function("window.MathJax?.startup?.promise")
        page.evaluate("MathJax.startup.promise")
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    if name.removeprefix("notebooks/") in PAPERS:
        assert page.locator("mjx-container").count() > 10
        assert "$" not in page.locator("article").inner_text()
        finding = page.locator("tr:has([id^=claim-]) td:last-child").first.bounding_box()
        assert finding["x"] + finding["width"] <= 375, "a finding needs no sideways scrolling"
        code = page.locator(".cell_input").first
        expect(code).to_be_hidden()
        page.get_by_text("Show the code").first.click()
        expect(code).to_be_visible()


@pytest.mark.parametrize("width", [375, 1280])
def test_a_card_is_shown_at_a_size_that_can_be_read(site, page, width):
    page.set_viewport_size({"width": width, "height": 700})
    page.goto((site / "index.html").as_uri())
    pictures = page.locator(".paper img").all()
    assert len(pictures) == len(PAPERS)
    for picture in pictures:
        shown = picture.bounding_box()["width"]
        assert picture.get_attribute("alt") and picture.evaluate("e => e.naturalWidth") >= 2 * shown
        assert cards.LETTERS / 72 * shown / cards.SIZE[0] >= 13, "pixels of a label"


@pytest.mark.parametrize("key", cards.CARDS)
def test_a_card_finds_its_numbers_and_its_words_cover_no_curve(key):
    card = cards.CARDS[key]
    assert cards.chosen(key) is card
    figure = cards.picture(key, card)
    figure.draw_without_rendering()
    (ax,) = figure.axes
    assert ax.lines and len(ax.texts) == len(card.words)
    for text in ax.texts:
        box = text.get_window_extent()
        for line in ax.lines:
            path = line.get_transform().transform_path(line.get_path())
            joined = line.get_linestyle() != "None"
            assert not box.count_contains(path.vertices), text
            assert not (joined and path.intersects_bbox(box, filled=False)), text


@pytest.mark.parametrize("key", PAPERS)
def test_a_paper_with_no_chosen_card_gets_its_first_panel(key, monkeypatch):
    monkeypatch.setattr(cards, "CARDS", {})
    card = cards.chosen(key)
    assert card.figure == next(iter(saved(key, "figure")))
    assert cards.picture(key, card).axes[0].lines


def test_the_ledger_filters_and_leads_to_the_notebook(site, page):
    page.goto((site / "ledger.html").as_uri())
    rows, records = page.locator("#claims tbody tr:visible"), ledger.gathered()
    assert rows.count() == len(records)
    for key, value in {"verdict": "refuted", "paper": PAPERS[-1], "effect": "slip"}.items():
        page.select_option(f"select[name={key}]", value)
        records = [record for record in records if record[key] == value]
        assert rows.count() == len(records) > 0
    rows.first.locator("a").first.click()
    expect(page.locator("tr:has(:target)")).to_contain_text(records[0]["id"])


def test_search_works_from_a_folder(site, page):
    page.goto((site / "search.html").as_uri() + "?q=owls")
    expect(page.locator("#search-results a[href*=putri2026]").first).to_be_visible()

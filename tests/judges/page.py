"""Opens reports in headless Chromium, and checks that each stands alone and is drawn.

Usage: python page.py REPORT...
"""

import csv
import io
import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

from playwright.sync_api import sync_playwright

NAMES = ["<script>", "=1+1", "Año"]
FIGURES = """figures => figures.map(figure => {
    const svg = figure.querySelector("svg"), box = svg.getBoundingClientRect();
    const outside = text => {
        const own = text.getBoundingClientRect();
        return own.width > 0 && (own.left < box.left - 1 || own.right > box.right + 1
            || own.top < box.top - 1 || own.bottom > box.bottom + 1);
    };
    const coloured = mark => ["fill", "stroke"].some(
        part => /^#(?!FFFFFF)/.test(mark.getAttribute(part)));
    return {
        name: figure.id, width: box.width, height: box.height,
        marks: [...svg.querySelectorAll("polygon, polyline, circle, rect")]
            .filter(coloured).length,
        cut: [...svg.querySelectorAll("text")].filter(outside).map(t => t.textContent),
        caption: figure.querySelector("figcaption").childNodes[1].textContent.trim(),
        broken: /NaN|inf\\b/.test(svg.outerHTML),
    };
})"""


def save(page, figure, kind):
    with page.expect_download() as saved:
        page.click(f'[id="{figure}"] button[data-save={kind}]')
    assert saved.value.suggested_filename == f"{figure}.{kind}"
    return Path(saved.value.path()).read_text(encoding="utf-8")


def check(page, report):
    complaints, requests = [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("dialog", lambda dialog: complaints.append(dialog.message))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report.as_uri())

    figures = page.eval_on_selector_all("figure.picture", FIGURES)
    assert len(figures) >= 7, figures
    for figure in figures:
        assert figure["width"] > 600 and figure["height"] > 80, figure
        assert figure["marks"] > 8 and figure["caption"], figure
        assert not figure["cut"] and not figure["broken"], figure
    assert page.evaluate("document.scripts.length") == 1
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    name = "data-by-year" if report.name == "report.html" else "main-parameters"
    drawn = "".join(ElementTree.fromstring(save(page, name, "svg")).itertext())
    rows = csv.reader(io.StringIO(save(page, name, "csv")))
    cells = [cell for row in rows for cell in row]
    for fleet in NAMES if report.name == "report.html" else NAMES[1:]:
        assert fleet in drawn and any(fleet in cell for cell in cells), fleet
    assert not any(cell.startswith("=") for cell in cells)

    assert page.pdf().startswith(b"%PDF")
    assert not complaints, complaints
    assert requests == [report.as_uri()], requests


with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    for argument in sys.argv[1:]:
        check(browser.new_page(), Path(argument))

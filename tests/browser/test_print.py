import io
import re
import unicodedata

import built
from playwright.sync_api import expect
from pypdf import PdfReader

# A4 less the margins of paper.css, in pixels. US Letter is wider.
PAPER = 672


def test_the_whole_book_is_fit_for_paper_even_from_the_dark_theme(visit):
    reader = visit(scheme="dark", width=PAPER)
    page = reader.page
    page.emulate_media(media="print")
    reader.go("print.html")

    cut_off = reader.cut_off()
    assert not cut_off, "\n".join(cut_off)
    assert page.evaluate("""() => {
        const style = selector => getComputedStyle(document.querySelector(selector));
        return [style("figure img").colorScheme, style("main p").color, style("pre code").color];
    }""") == ["light", "rgb(0, 0, 0)", "rgb(0, 0, 0)"]

    def count(selector, visible):
        return page.evaluate(
            """([selector, visible]) => [...document.querySelectorAll(selector)]
                .filter(element => element.checkVisibility() === visible).length""",
            [selector, visible],
        )

    assert count("button, input, .notebook, .menu-bar, .sidebar", visible=True) == 0
    for selector in [".why", ".solution > p"]:
        assert count(selector, visible=True) > 0 and count(selector, visible=False) == 0

    # Links between chapters stay within the page, and the contents name every chapter in order.
    chapters = ", ".join(f'main a[href^="{name}"]' for name in built.chapters("<main>"))
    expect(page.locator(chapters)).to_have_count(0)
    listed = page.evaluate("""[...document.querySelectorAll(".contents a")].map(link =>
        [link.textContent, document.getElementById(decodeURI(link.hash.slice(1))).textContent])""")
    assert len(listed) == page.locator("main h1").count() - 1
    assert [(entry, title) for entry, title in listed if not entry.endswith(title)] == []


def test_the_printed_contents_give_the_page_on_which_each_chapter_starts(visit):
    page = visit("print.html").page
    pdf = PdfReader(io.BytesIO(page.pdf(format="A4")))
    entries = page.locator(".contents a").evaluate_all(
        "links => links.map(link => [link.textContent, link.hash.slice(1)])"
    )
    # The PDF's own links know the true pages.
    targets = pdf.named_destinations
    front = re.sub(r"\s", "", "".join(sheet.extract_text() for sheet in pdf.pages[:4]))
    # The PDF has one character for "fi".
    front = unicodedata.normalize("NFKC", front)
    lines = [
        f"{title} {pdf.get_destination_page_number(targets[f'/{name}']) + 1}"
        for title, name in entries
    ]
    assert lines and [line for line in lines if line.replace(" ", "") not in front] == []

"""A page open in the browser, and the faults that can be found in any page."""

import os
import re
from importlib.resources import files
from pathlib import Path

AXE = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")
FIGURE_TEXT = Path(__file__).with_name("figure_text.js").read_text(encoding="utf-8")
PHONE, DESKTOP = 375, 1280
# Milliseconds. Only a failing test waits this long.
PATIENCE = int(os.environ.get("TSZOO_PATIENCE", 60_000))


class Visit:
    def __init__(self, browser, site, scheme, width, **options):
        self.site, self.errors, self.outside_requests = site, [], []
        self.context = browser.new_context(
            color_scheme=scheme, viewport={"width": width, "height": 800}, **options
        )
        self.context.set_default_timeout(PATIENCE)
        self.context.route(re.compile(f"^(?!{re.escape(site.origin)}/)"), self._refuse)
        # print.html opens the print dialogue by itself.
        self.context.add_init_script("window.print = () => {}")
        self.page = self.context.new_page()
        self.page.on("console", self._log)
        self.page.on("pageerror", lambda error: self.errors.append(error.message))

    def _refuse(self, route):
        self.outside_requests.append(route.request.url)
        route.abort()

    def _log(self, message):
        if message.type == "error":
            self.errors.append(f"{message.text} ({message.location['url']})")

    def go(self, name):
        # print.html is the whole book.
        response = self.page.goto(self.site.url + name, timeout=3 * PATIENCE)
        self.page.evaluate("document.fonts.ready.then(() => {})")
        return response

    def unfold(self):
        """Opens every solution and listing, and shows the reason behind every choice of a quiz."""
        self.page.evaluate("""async () => {
            document.querySelectorAll("details").forEach(details => details.open = true);
            for (const choice of document.querySelectorAll(".quiz input")) {
                choice.removeAttribute("name");
                choice.checked = true;
            }
            await new Promise(requestAnimationFrame);
            await document.fonts.ready;
            await new Promise(requestAnimationFrame);
        }""")

    def sideways_scroll(self):
        """What is wider than its room, of the page itself and the boxes that hold all its text."""
        return self.page.evaluate("""() => {
            const found = [];
            for (let box = document.querySelector("main"); box; box = box.parentElement) {
                const excess = box.scrollWidth - box.clientWidth;
                const isRoot = box === document.documentElement;
                if (excess > 0 && (isRoot || getComputedStyle(box).overflowX !== "visible")) {
                    found.push(`${box.id || box.localName} is ${excess} pixels too wide`);
                }
            }
            return found;
        }""")

    def cut_off(self):
        """The boxes in the text that hide a part of what they hold, which paper cannot scroll."""
        return self.page.evaluate("""() =>
            [...document.querySelectorAll(
                "body, main :is(pre, pre > code, .output, .table-wrapper, .katex-display)"
            )]
                .filter(box => box.scrollWidth > box.clientWidth + 1 && box.clientWidth > 0)
                .map(box => `${box.scrollWidth - box.clientWidth} pixels of `
                    + box.textContent.trim().slice(0, 80))
        """)

    def hidden_columns(self):
        """The tables that hide a column with no cue, or whose first column scrolls away."""
        return self.page.evaluate("""() => [...document.querySelectorAll("main table")]
            .filter(table => table.checkVisibility())
            .flatMap(table => {
                let [left, right, scroller] = [0, document.documentElement.clientWidth, table];
                for (let box = table; box; box = box.parentElement) {
                    if (getComputedStyle(box).overflowX === "visible") continue;
                    const edges = box.getBoundingClientRect();
                    [left, right] = [Math.max(left, edges.left), Math.min(right, edges.right)];
                    if (scroller === table) scroller = box;
                }
                const isHidden = cell => {
                    const edges = cell.getBoundingClientRect();
                    return edges.width > 0 && (edges.left < left - 1 || edges.right > right + 1);
                };
                const cells = [...table.querySelectorAll("th, td")];
                const count = new Set(cells.filter(isHidden).map(cell => cell.cellIndex)).size;
                if (count === 0) return [];
                const name = [...table.rows[0].cells].map(cell => cell.textContent).join(" | ");
                const cue = scroller.previousElementSibling;
                if (!cue?.checkVisibility() || !cue.textContent.includes(` ${count} more column`)) {
                    return [`no cue for ${count} of the columns of ${name}`];
                }
                scroller.scrollLeft = scroller.scrollWidth;
                const isPinned = !isHidden(cells[0]);
                scroller.scrollLeft = 0;
                return isPinned ? [] : [`the first column scrolls away in ${name}`];
            })""")

    def barriers(self, only_colours=False, within="html"):
        """The serious and critical findings of axe-core: by its default rules, or by those that
        a theme or a width can change."""
        self.page.evaluate(AXE)
        rules = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"]
        return self.page.evaluate(
            """async ([within, options]) => {
            // A formula's glyphs are most of a page, and all have its colour. One stands for them.
            const formulas = [...document.querySelectorAll(".katex-html")];
            const widths = formulas.map(glyphs => glyphs.scrollWidth);
            formulas.forEach((glyphs, at) => {
                glyphs.style.minWidth = `${widths[at]}px`;
                glyphs.textContent = "x";
            });
            options.resultTypes = ["violations"];
            const { violations } = await axe.run(within, options);
            return violations.flatMap(({ id, nodes }) => nodes
                .filter(node => ["serious", "critical"].includes(node.impact))
                .map(node => `${id}: ${node.html.slice(0, 120)} ${node.failureSummary}`));
        }""",
            [within, {"runOnly": rules} if only_colours else {}],
        )

    def figure_faults(self, svg):
        return self.page.evaluate(FIGURE_TEXT, svg)

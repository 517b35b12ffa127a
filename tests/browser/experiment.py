"""A live figure on a page, and the three ways in which a reader works its controls."""

import re

import built
from playwright.sync_api import expect

COORDINATES = re.compile(r' (?:points|c?[xy][12]?|width|height)="([-\d, ]*)"')
CONTROLS = "input, select, [role=slider]"


def everywhere():
    """The chapter and the name of each."""
    pattern = re.compile(r'data-module="([\w-]+)" data-name="([\w-]+)"')
    pages = built.chapters("data-controls")
    return [found for page in pages for found in pattern.findall(built.text(page))]


def looks_the_same(one, other):
    """By the engine's rule: only coordinates may differ, and by a quarter of a pixel."""
    numbers = [" ".join(COORDINATES.findall(svg)).replace(",", " ").split() for svg in (one, other)]
    return (
        COORDINATES.sub("", one).strip() == COORDINATES.sub("", other).strip()
        and len(numbers[0]) == len(numbers[1])
        and all(abs(int(a) - int(b)) <= 1 for a, b in zip(*numbers, strict=True))
    )


class Experiment:
    def __init__(self, reader, chapter, name):
        self.page = reader.page
        self.figure = self.page.locator(f"#live-{chapter}-{name}")
        self.touch = reader.context.new_cdp_session(self.page)
        self.figure.scroll_into_view_if_needed()
        self.wait()

    def wait(self):
        expect(self.figure).to_have_attribute("data-state", "ready")

    def svg(self):
        """What it shows, once it has finished."""
        self.wait()
        status = self.figure.get_by_role("status").inner_text()
        assert "cannot be drawn" not in status, status
        image = self.figure.locator(".live-stage img")
        return image.evaluate("image => fetch(image.src).then(reply => reply.text())")

    def controls(self):
        return self.figure.locator(CONTROLS).all()

    def reset(self):
        self.figure.get_by_role("button", name="Reset").click()

    def move(self, control, by):
        """Takes a control away from where it stands, by `mouse`, `touch` or `keyboard`."""
        control.evaluate("control => control.scrollIntoView({block: 'center'})")
        kind = control.evaluate("one => one.className || one.type")
        if by == "keyboard":
            self._press(control, kind)
        elif kind == "select-one":
            # The browser draws an open menu itself, out of a test's reach.
            control.select_option(index=control.evaluate("menu => menu.selectedIndex ? 0 : 1"))
        elif kind == "checkbox":
            control.tap() if by == "touch" else control.click()
        else:
            self._drag(*self._stroke(control, kind), by)

    def _press(self, control, kind):
        if kind == "checkbox":
            return control.press("Space")
        if kind == "select-one":
            return control.press(
                "Home" if control.evaluate("menu => menu.selectedIndex") else "End"
            )
        if kind == "range":
            is_low = control.evaluate("one => 2 * one.value <= one.max")
            return control.press("End" if is_low else "Home")
        is_low = control.evaluate("one => 2 * one.ariaValueNow <= one.ariaValueMax")
        control.press("Shift+ArrowLeft")
        return control.press("PageUp" if is_low else "PageDown")

    def _stroke(self, control, kind):
        box = control.bounding_box()

        def at(across, down):
            return box["x"] + across * box["width"], box["y"] + down * box["height"]

        if kind == "live-line":
            return at(0.1, 0.8), at(0.9, 0.2)
        if kind == "range":
            share = control.evaluate("one => one.value / one.max")
            return at(0.05 + 0.9 * share, 0.5), at(0.95 if share <= 0.5 else 0.05, 0.5)
        is_low = control.evaluate("one => 2 * one.ariaValueNow <= one.ariaValueMax")
        return at(0.5, 0.5), at(-0.5, -0.7 if is_low else 1.7)

    def _drag(self, start, end, by):
        path = [
            [a + (b - a) * step / 4 for a, b in zip(start, end, strict=True)] for step in range(5)
        ]
        if by == "mouse":
            self.page.mouse.move(*start)
            self.page.mouse.down()
            self.page.mouse.move(*end, steps=4)
            return self.page.mouse.up()
        for step, (x, y) in enumerate(path):
            event = {
                "type": "touchMove" if step else "touchStart",
                "touchPoints": [{"x": x, "y": y}],
            }
            self.touch.send("Input.dispatchTouchEvent", event)
        return self.touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

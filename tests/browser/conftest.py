import os
import shutil

import built
import pytest
from playwright.sync_api import expect, sync_playwright
from server import Site
from visit import DESKTOP, PATIENCE, Visit

expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="session")
def browser():
    program = shutil.which(os.environ.get("TSZOO_CHROMIUM", "chromium"))
    assert program, "put `chromium` on PATH, or name the program in TSZOO_CHROMIUM"
    # Chromium's own errands must not leave this computer either.
    flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture(scope="session")
def site():
    with Site(built.FOLDER) as site:
        yield site


@pytest.fixture
def visit(browser, site):
    """Opens a page of the site for a reader who has never been there."""
    visits = []

    def visit(name=None, scheme="light", width=DESKTOP, **options):
        visits.append(Visit(browser, site, scheme, width, **options))
        if name is not None:
            visits[-1].go(name)
        return visits[-1]

    yield visit
    for one in visits:
        one.context.close()

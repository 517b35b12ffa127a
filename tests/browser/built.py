"""What `cargo xtask book` wrote, or the site in the folder that TSZOO_SITE names."""

import os
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
FOLDER = Path(os.environ.get("TSZOO_SITE") or CHECKOUT / "target/book")


def names(pattern, holding=""):
    """The files that match a pattern and hold some text. Finding none is a failure."""
    files = [file for file in FOLDER.glob(pattern) if holding.encode() in file.read_bytes()]
    assert files, f"{FOLDER} has no {pattern} {holding}: run `cargo xtask book`"
    return sorted(file.relative_to(FOLDER).as_posix() for file in files)


def text(name):
    return (FOLDER / name).read_text(encoding="utf-8")


def chapters(holding):
    return [name for name in names("*.html", holding) if name != "print.html"]

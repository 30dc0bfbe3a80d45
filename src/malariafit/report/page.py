"""Filling a template into one self-contained page. Every value is escaped."""

import base64
from pathlib import Path
from typing import Any

import jinja2

from malariafit import __version__
from malariafit.formatting import estimate, interval, number, percent, percentages


def embed(svg: bytes) -> str:
    """An address for <img>, where nothing in the picture can run or load."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def render_page(template: str, folder: Path | None = None, **content: Any) -> str:
    """`template` extends base.html. It is one of ours, or in `folder`."""
    folders = [Path(__file__).parent / "templates", *([folder] if folder else [])]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "number": number,
        "estimate": estimate,
        "interval": interval,
        "percent": percent,
        "percentages": percentages,
        "embed": embed,
    }
    return environment.get_template(template).render(version=__version__, **content)

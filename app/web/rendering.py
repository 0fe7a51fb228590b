"""The templates, with every value escaped, and their filters."""

import re
from base64 import b64encode
from html import unescape
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from app.claims.assessing import in_money
from app.disputes.turns import moment
from app.engine.notes import capitalised, counted
from app.evaluations.headlines import headline_of
from app.files.documents import SHADES
from app.web.wording import plain, refusal

__all__ = ["STATIC", "templates"]

STATIC = Path(__file__).parent / "static"
_TONES = {shade: tone for tone, shade in SHADES.items()}


def _svg_url(svg: str) -> str:
    return f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"


def _svg_title(svg: str) -> str:
    found = re.search(r"<title>(.*?)</title>", svg)
    return unescape(found[1]) if found else ""


templates = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    finalize=lambda value: "" if value is None else value,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
templates.globals["SULPHUR_ORDERS"] = [
    (f"max {each} %", f"{each} % at most") for each in ("0.10", "0.50", "3.50")
]
templates.filters |= {
    "tuple": tuple,
    "plain": plain,
    "refusal": refusal,
    "money": in_money,
    "moment": moment,
    "counted": counted,
    "headline": headline_of,
    "words": lambda name: capitalised(name.replace("_", " ")),
    "tone": lambda shade: _TONES.get(shade, ""),
    "svg_url": _svg_url,
    "svg_title": _svg_title,
}

"""Loading the word lists in `seed/wording/`."""

import tomllib
from functools import cache
from typing import Any

from app.platform.bundled import bundled

__all__ = ["wording"]


@cache
def wording(name: str) -> dict[str, Any]:
    return tomllib.loads((bundled("seed") / "wording" / f"{name}.toml").read_text(encoding="utf-8"))

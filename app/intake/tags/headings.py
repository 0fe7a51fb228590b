"""What a column's heading or a title says, by its words."""

import re
from functools import lru_cache
from typing import Literal

from app.intake.plan import Role
from app.intake.tags.words import FILES, patterns, words
from app.spelling.glossary import english_words
from app.spelling.keys import squash
from app.spelling.orders import read_order

__all__ = ["Topic", "is_a_title", "is_commentary", "is_counter", "is_summary", "role_of", "topic_of"]

Topic = Literal["no_analysis", "history", "delivery_note", "limits", "advice", "doubtful", "results"]
"""What a title says stands beneath it."""

_TELLING: dict[Role, frozenset[str]] = {
    role: frozenset(each.split()) for role, each in FILES["headings"].items()
}
_IN_A_HEADING = words("beside_a_heading").union(*_TELLING.values())
_ONLY_WITH_FIGURES = {"note", "supplier", "certificate"}
"""These mark figures for comparison only beside another word: alone, they head a remark or a particular."""
_TOPICS: dict[Topic, re.Pattern[str]] = patterns("titles")
_DECORATION = re.compile(r"^(?:[\W_]|[0-9]{1,2}[.)] )+|[^\w).]+$")
_COUNTER = re.compile(r"(test|row|item|line|sl|sr|s|ser|serial|seq)?(no?|nr|number)?|index|id|pos")
_COMMENTARY = re.compile(
    r"remark|comment|note|status|pass|conclusion|verdict|assessment|rating|flag|complian|conform|"
    r"category|group|section|analyst|accredit|instrument|abbreviation|symbol|description"
    r"|method|tested|technician|chemist|evaluation|judg|outcome"
)
_STATISTIC = re.compile(
    r"(sub)?totals?|sum|averages?|avg|mean|median|count|n|range|r?sd|cv|std?dev|m(in|ax)(imum)?|outliers"
    r"|reproducibility|repeatability|variance|page"
)
_BESIDE_A_STATISTIC = re.compile(
    r"grand|sub|robust|overall|rel(ative)?|st(d|and|andard)?|dev(iation)?|number|no|of|values?|results?"
    r"|assigned|reference|target|consensus"
)
_A_COUNT = re.compile(r"page\W*[0-9]+(\W*(of)?\W*[0-9]*)?|(number|no\.?) of \w+", re.IGNORECASE)
_LONGEST_HEADING, _LONGEST_TITLE = 8, 10
"""Words. More make a sentence."""


@lru_cache(maxsize=4096)
def role_of(heading: str) -> Role | None:
    """The part of a line that a column holds, as far as its heading tells."""
    said = {word for word in english_words(heading[:200]) if word.isascii()}
    if (
        heading.lower().startswith("sample ") and len(said) > 3
    ):  # a sample's title, above one word of a heading
        last = role_of(heading.rpartition(" ")[2])
        return last if last in ("limit", "min", "max") else None
    if len(said) > _LONGEST_HEADING or (said and said <= _ONLY_WITH_FIGURES | {"name"}):
        return None
    if said <= {"upper", "lower"} and heading.startswith("("):  # the end of a wrapped name
        return None
    roles = [role for role, telling in _TELLING.items() if not said.isdisjoint(telling)]
    if heading.startswith("±") or "comparison" in roles:
        return "comparison"
    if not said.isdisjoint(("status", "within", "compliance", "met")):
        return None
    if ("min" in roles) != ("max" in roles):
        return None if said <= {"min", "max"} and any(map(str.isdigit, heading)) else roles[0]
    order = read_order(heading)
    names_a_grade = "iso8217" in squash(heading) or (order.grades and not order.has_other_words)
    if {"min", "limit"} & set(roles) or said == {"standard"} or (names_a_grade and "method" not in roles):
        return "limit"
    if "method" in roles or said == {"test", "standard"}:
        return "method"
    if roles[-2:] == ["value", "characteristic"] and said.isdisjoint(("result", "value", "reading")):
        roles.remove("value")  # as 'Tested parameter'
    is_numbering = "number" in said or not said <= _IN_A_HEADING
    return None if is_numbering or not roles else roles[0]


def topic_of(text: str) -> Topic | None:
    bare = _DECORATION.sub("", text[:300])
    return next((topic for topic, pattern in _TOPICS.items() if pattern.search(bare)), None)


def is_a_title(text: str) -> bool:
    """Whether a line is short, and no sentence or piece of one."""
    bare = _DECORATION.sub("", text[:300])
    return 0 < len(bare.split()) <= _LONGEST_TITLE and not bare.endswith(".") and not bare[0].islower()


def is_counter(heading: str) -> bool:
    return _COUNTER.fullmatch(squash(heading)) is not None


def is_commentary(heading: str) -> bool:
    """Whether a column says something of each line, and nothing of which sample it is."""
    said = " ".join(english_words(heading))
    return _COMMENTARY.search(said) is not None and "sample" not in said


def is_summary(label: str) -> bool:
    """Whether a row's label marks it as a total or a statistic of the rows above, or as a page's footer."""
    said = set(re.findall(r"[^\W_]+", label.lower()))
    if telling := [each for each in said if not _BESIDE_A_STATISTIC.fullmatch(each)]:
        return all(map(_STATISTIC.fullmatch, telling)) or _A_COUNT.fullmatch(label) is not None
    return len(said) > 1 and not said.isdisjoint({"value", "dev", "deviation", "of"})

"""Finding a specification from its name on an order."""

import re
from collections.abc import Iterable
from itertools import pairwise

from app.catalogue.specifications import Specification
from app.engine.notes import listed
from app.platform.problems import Problem, invalid, nearest_names, quoted
from app.spelling.keys import grade_key, split_grade
from app.spelling.orders import STANDARD, read_order

_TRADE_NAME = re.compile(r"[vu]?lsfo|hs?fo|ifo\d*|(?:u?ls)?m[gd]o|gasoil")


class GradeIndex:
    def __init__(self, specifications: Iterable[Specification]) -> None:
        self._by_name: dict[str, Specification] = {}
        self._without_edition: dict[str, list[str]] = {}
        self._editions: dict[str, set[str]] = {}
        self._grades: dict[str, str] = {}
        for specification in specifications:
            self._add(specification)

    def _add(self, specification: Specification) -> None:
        names = [specification.id, specification.name, *specification.aliases]
        if parts := split_grade(specification.name):
            standard, edition, grade = parts.standard, parts.edition, parts.grade
            names += [
                grade + standard + edition,
                grade + edition,
                edition + grade,
                standard + grade + edition,
            ]
            self._grades[grade_key(grade)] = grade
            self._editions.setdefault(standard, set()).add(edition)
            for name in (grade, standard + grade, grade + standard):
                self._without_edition.setdefault(grade_key(name), []).append(specification.name)
        for name in names:
            self._by_name[grade_key(name)] = specification

    def named(self, name: str) -> Specification | None:
        return self._by_name.get(grade_key(name))

    def meant(self, name: str) -> Specification | None:
        """The specification with this name, or the one grade and edition in a name such as 'VLSFO RMG380:2017'."""
        if found := self.named(name):
            return found
        order = read_order(name)
        if order.has_other_words or len(order.grades) != 1 or len(order.editions) != 1:
            return None
        return self.named(f"{STANDARD}:{order.editions[0]} {order.grades[0]}")

    def mentioned(self, text: str) -> set[str]:
        """The grades that a title or a remark names, such as 'RMG 380'."""
        words = re.findall(r"[^\W_]+", text[:500].lower())
        return {self._grades[key] for key in (*words, *map("".join, pairwise(words))) if key in self._grades}

    def why_not(self, name: str, pointer: str) -> Problem:
        """Why a name finds no specification."""
        order = read_order(name)
        is_plain = len(order.grades) == 1 and len(order.editions) < 2 and not order.has_other_words
        key = grade_key(" ".join((STANDARD, *order.editions, *order.grades)) if is_plain else name)
        if candidates := self._without_edition.get(key):
            detail = f"{quoted(name)} names no edition, and limits differ between editions."
            return invalid("ambiguous_specification", pointer, detail, sorted(candidates, reverse=True))
        for standard, editions in self._editions.items():
            asked = re.search(re.escape(grade_key(standard)) + r"((?:19|20)\d\d)", key)
            if asked and asked[1] not in editions:
                detail = (
                    f"We hold no figures for {standard}:{asked[1]}, only for {listed(sorted(editions))}. "
                    "Send the laboratory's file with `limits_from=report`, to judge by the limits printed in it. "
                    "Or enter the grade from your own copy: give its figures as `limits`, or store them "
                    "once with POST /v1/specifications."
                )
                return invalid("edition_not_held", pointer, detail)
        if _TRADE_NAME.match(key):
            detail = (
                f"{quoted(name)} is a trade name, which fixes no limits. Give the grade and edition that "
                "the contract names, such as 'ISO 8217:2017 RMG 380', and its sulphur limit."
            )
            return invalid("ambiguous_specification", pointer, detail)
        names = {known: specification.name for known, specification in self._by_name.items()}
        names |= {known: max(editions) for known, editions in self._without_edition.items()}
        detail = f"There is no specification named {quoted(name)}."
        return invalid("unknown_specification", pointer, detail, nearest_names(key, names))

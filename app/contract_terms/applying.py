"""Which terms hold for one delivery: its own, then those saved for its supplier, then the general ones."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from app.contract_terms.schemas import ContractTerms, NewContractTerms
from app.engine.notes import Caveat, listed
from app.spelling.keys import name_key

__all__ = ["NONE_SAVED", "Applied", "SavedTerms"]

_NAMES = {
    "edition": "the edition",
    "quality_days": "the time bar on quality",
    "quantity_days": "the time bar on quantity",
    "procedure": "the dispute procedure",
    "response_days": "the days to respond",
    "water_basis": "the basis for water",
}


@dataclass(frozen=True)
class Applied:
    terms: ContractTerms
    saved: Mapping[str, str]
    """For each term that came from saved ones, which those were."""

    def warnings(self, *used: str, whose: str = "Your") -> list[Caveat]:
        """Say which of the terms that were `used` came from saved ones."""
        return [
            Caveat("saved_terms", f"{whose} {source} set {listed(names)}.")
            for source in dict.fromkeys(self.saved.values())
            if (names := [_NAMES[name] for name in used if self.saved.get(name) == source])
        ]


class SavedTerms:
    """One organisation's. They are loaded only if they are asked for."""

    def __init__(self, load: Callable[[], Iterable[NewContractTerms]] = tuple) -> None:
        self._load = load

    @cached_property
    def _by_supplier(self) -> dict[str, NewContractTerms]:
        return {name_key(each.supplier or ""): each for each in self._load()}

    def applied(self, supplier: str | None, own: ContractTerms | None = None) -> Applied:
        terms, saved = own.model_dump(exclude_none=True) if own else {}, {}
        for key in dict.fromkeys((name_key(supplier or ""), "")):
            if found := self._by_supplier.get(key):
                source = f"saved terms for {found.supplier}" if found.supplier else "saved general terms"
                for name in _NAMES.keys() - terms.keys():
                    if (value := getattr(found, name)) is not None:
                        terms[name], saved[name] = value, source
        return Applied(ContractTerms.model_construct(**terms), dict(sorted(saved.items())))


NONE_SAVED = SavedTerms()

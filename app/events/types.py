"""The types of event, and choosing among them."""

from collections.abc import Iterable, Sequence

from app.platform.problems import invalid, nearest_names, quoted

__all__ = ["ON_REQUEST", "TEST", "TYPES", "checked_types", "expanded", "is_wanted"]

_BY_SUBJECT = {
    "dispute": """opened accepted declined results_submitted results_corrected round_closed referee_nominated
        referee_accepted referee_declined referee_stood_down settlement_proposed settlement_declined settled
        conceded withdrawn decided joined reinvited invitation_revoked time_requested time_extended lapsed
        notice_recorded""",
    "round": "opened enrolled results_submitted results_entered sample_corrected deadline_moved cancelled published",
    "report": "stored amended deleted imported import_undone",
    "claim": "opened amended cost_added cost_removed notice_recorded answer_recorded closed",
}
TYPES = tuple(f"{subject}.{name}" for subject, names in _BY_SUBJECT.items() for name in names.split())
ON_REQUEST = tuple(each for each in TYPES if each.startswith(("report.", "claim.")))
"""A feed or a webhook carries these only if its `types` ask for them."""
TEST = "webhook.test"
_PATTERNS = (*TYPES, *(f"{subject}.*" for subject in _BY_SUBJECT), "*")


def checked_types(given: Iterable[str], pointer: str) -> list[str]:
    """Each is a type, `subject.*` or `*`, or several of those with commas. A mistyped one would hear nothing."""
    patterns = list(dict.fromkeys(part.strip() for each in given for part in each.split(",")))
    for each in patterns:
        if each not in _PATTERNS:
            nearest = nearest_names(each, {name: name for name in _PATTERNS})
            raise invalid("unknown_event_type", pointer, f"No event has the type {quoted(each)}.", nearest)
    return patterns


def is_wanted(type: str, patterns: Sequence[str]) -> bool:
    if not patterns:
        return type not in ON_REQUEST
    return any(each in patterns for each in (type, f"{type.partition('.')[0]}.*", "*"))


def expanded(patterns: Sequence[str]) -> list[str]:
    return [each for each in TYPES if is_wanted(each, patterns)]

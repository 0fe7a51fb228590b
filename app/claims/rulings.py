"""What a claim's disputes have settled. Their verdicts come before the one report's."""

from collections.abc import Iterator, Sequence

from app.claims.schemas import Head, LinkedDispute
from app.engine.notes import in_sentence

__all__ = ["heads_after", "is_ended_by", "next_after", "rulings", "told"]


def rulings(disputes: Sequence[LinkedDispute]) -> dict[str | None, LinkedDispute]:
    """The disputes that ended with a verdict, by characteristic."""
    return {each.characteristic: each for each in disputes if each.verdict != "undetermined"}


def told(dispute: LinkedDispute) -> str:
    name = in_sentence(dispute.name)
    if dispute.is_running:
        return f"A dispute on {name} is running."
    if dispute.status == "settled":
        terms = f", on these terms: “{dispute.settlement}”" if dispute.settlement else ""
        return f"The dispute on {name} was settled{terms}."
    if dispute.verdict == "undetermined":
        return f"The dispute on {name} ended as {dispute.status}, with no verdict."
    how = ", by concession" * (dispute.status == "conceded")
    return f"The dispute on {name} ended with the verdict that the fuel {dispute.verdict} the limit{how}."


def is_ended_by(disputes: Sequence[LinkedDispute], heads: Sequence[Head]) -> bool:
    """Whether the disputes leave nothing to give notice of: whatever might be claimed is cleared or settled."""
    settled = {each.characteristic for each in disputes if each.status == "settled"}
    cleared = {each.characteristic for each in disputes if each.verdict == "meets"}
    standing = {id for head in heads if head.supported is not False for id in head.characteristics}
    # A result in the grey zone supports no claim yet, but its notice still has a time bar.
    standing.update(id for head in heads for id in head.grey if id not in cleared)
    return bool(settled or cleared) and not any(each.is_running for each in disputes) and standing <= settled


def next_after(disputes: Sequence[LinkedDispute]) -> str:
    """What to do about the claim, once none of its disputes is running."""
    if any(each.verdict == "fails" or each.status == "settled" for each in disputes):
        return "Ask for what is due, and record the claim's outcome when it is known."
    if all(each.verdict == "meets" for each in disputes):
        return "Record the claim's outcome."
    return "That does not end the claim. Open another dispute, take it up under your contract, or record its outcome."


def heads_after(heads: Sequence[Head], disputes: Sequence[LinkedDispute]) -> Iterator[Head]:
    """A head stands once a dispute upholds one of its findings, and falls once all of them are cleared."""
    ruled = rulings(disputes)
    for head in heads:
        own = [
            e
            for id, e in ruled.items()
            if id in head.characteristics or (head.kind == "quality" and e.verdict == "fails")
        ]
        if head.kind == "density" or not own:  # a short delivery is no matter of a limit
            yield head
            continue
        said = " ".join(map(told, own))
        left = [id for id in head.characteristics if id not in ruled or ruled[id].verdict == "fails"]
        supported = any(each.verdict == "fails" for each in own) or (head.supported if left else False)
        if supported == head.supported:
            texts = {"explanation": f"{head.explanation} {said}", "working": f"{head.working} {said}"}
        else:
            texts = {"explanation": f"{said} On the report alone: {head.working}", "working": said}
        money: dict[str, object] = (
            {"tonnes": None, "amount": None, "missing": []} if supported is False else {}
        )
        yield head.model_copy(update={"supported": supported, "characteristics": left, **texts, **money})

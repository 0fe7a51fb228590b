"""An evaluation as JSON, put together from that of its findings."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from pydantic import TypeAdapter
from pydantic_core import SchemaSerializer

from app.engine.memory import remembered
from app.evaluations.answers import Evaluation, Finding


@cache
def _serializer(kind: type) -> SchemaSerializer:
    adapter: TypeAdapter[Any] = TypeAdapter(kind)
    return adapter.serializer


_encode = _serializer(Finding).to_json


def evaluation_json(evaluation: Evaluation, end: bytes = b"") -> bytes:
    """What the response model gives, but with `findings` last."""
    kind: type = type(evaluation)
    rest = _serializer(kind).to_json(evaluation, exclude={"findings"})
    return b'%b,"findings":[%b]}%b' % (rest[:-1], _joined(evaluation.findings), end)


def _joined(findings: Iterable[Finding]) -> bytes:
    return b",".join(
        [
            _shared(each)
            if each.reported and not (each.components or ";" in each.reported)
            else _encoded(each)
            for each in findings
        ]
    )


def _encoded(finding: Finding) -> bytes:
    if finding.components:
        rest = _encode(finding, exclude={"components"})
        return b'%b,"components":[%b]}' % (rest[:-1], _joined(finding.components))
    return _encode(finding)


_shared = remembered(_encoded)
"""A finding on a laboratory's own line is shared between reports, so it is encoded only once."""

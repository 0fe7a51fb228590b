"""Judging a report with no server."""

import json

from app.evaluations.encoding import evaluation_json
from app.evaluations.schemas import EvaluationRequest
from app.evaluations.service import evaluate as evaluate_request
from tests.support import RMG_380, lines

DMA, DMB = "ISO 8217:2017 DMA", "ISO 8217:2017 DMB"
SUM = "aluminium_plus_silicon"
HALF_PERCENT = [{"characteristic": "sulphur", "max": "0.50"}]


def encoded(catalogue, request):
    return evaluation_json(evaluate_request(catalogue, EvaluationRequest.model_validate(request)))


def evaluate(catalogue, results, specification=RMG_380, **options):
    return json.loads(
        encoded(catalogue, {"specification": specification, "results": lines(results), **options})
    )


def judged(catalogue, characteristic, value, specification=RMG_380, **options):
    """The finding on a report of one line."""
    [found] = evaluate(catalogue, {characteristic: value}, specification, **options)["findings"]
    return found


def by(method, value):
    return {"value": value, "method": method}


def outcome(found):
    return found["verdict"], found["zone"]

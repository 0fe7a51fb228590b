"""What the OpenAPI document and the deployment's files say is what the code does."""

import ast
import re

from app.events.types import TYPES
from app.platform.error_codes import CODES
from app.platform.settings import Settings
from harness.servers import ROOT
from tests.support import ok

_PLACE_OF_THE_CODE = {
    "invalid": 0,
    "conflict": 0,
    "InvalidValue": 0,
    "_unauthorised": 0,
    "Problem": 1,
    "Fault": 2,
}


def codes_in(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        place = _PLACE_OF_THE_CODE.get(getattr(getattr(node, "func", None), "id", None))
        if place is not None and len(node.args) > place and isinstance(node.args[place], ast.Constant):
            yield node.args[place].value


def test_the_listed_error_codes_are_those_of_the_source():
    files = [each for each in (ROOT / "app").rglob("*.py") if each.parent.name != "web"]
    in_the_source = {code for each in files for code in codes_in(each)}
    assert {code for codes in CODES.values() for code in codes} == in_the_source | {"method_not_allowed"}


def test_the_document_describes_codes_headers_429_and_webhooks(api):
    document = ok(api.get("/openapi.json"))
    schemas, answers = (
        document["components"]["schemas"],
        document["paths"]["/v1/reports"]["post"]["responses"],
    )
    assert "`duplicate_external_id`" in schemas["ProblemDocument"]["properties"]["code"]["description"]
    assert set(answers["201"]["headers"]) == {"X-Request-ID", "Idempotent-Replayed"}
    assert "Retry-After" in answers["429"]["headers"]
    body = document["webhooks"]["event"]["post"]["requestBody"]["content"]["application/json"]
    assert body["schema"]["$ref"].endswith("/WebhookPayload")
    assert all(f"`{each}`" in schemas["Event"]["properties"]["type"]["description"] for each in TYPES)


def test_compose_passes_on_every_setting():
    passed = re.findall(r"^ +FUELVERDICT_(\w+):", (ROOT / "docker-compose.yml").read_text(), re.MULTILINE)
    assert set(passed) == {name.upper() for name in Settings.model_fields}

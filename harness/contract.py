"""Finding changes to the OpenAPI document that would break a caller. As a command, updates the committed one."""

import json
import sys
from collections.abc import Iterator
from typing import Any

from app.main import create_app
from app.platform.openapi import FIELD_ORDER
from harness.servers import ROOT

COMMITTED = ROOT / "docs" / "openapi.json"
Json = dict[str, Any]
_FLOORS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_CEILINGS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")


def breaking_changes(old: Json, new: Json) -> list[str]:
    return list(dict.fromkeys(_Comparison(old, new).operations()))


def _reordered(old: Json, new: Json) -> dict[str, list[str]]:
    """The old order of the fields of each schema that no longer begins with them."""
    found = {}
    for name, schema in old["components"]["schemas"].items():
        fields = list(new["components"]["schemas"].get(name, {}).get("properties", ()))
        kept = [each for each in schema.get("properties", ()) if each in fields]
        if fields[: len(kept)] != kept:
            found[name] = kept
    return found


def _keep_field_order(committed: Json) -> None:
    orders = json.loads(FIELD_ORDER.read_text(encoding="utf-8")) | _reordered(
        committed, create_app().openapi()
    )
    lines = [f" {json.dumps(name)}: {json.dumps(fields)}" for name, fields in sorted(orders.items())]
    FIELD_ORDER.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


class _Comparison:
    """A request may come to take more, and an answer to give more fields, but neither the other way."""

    def __init__(self, old: Json, new: Json) -> None:
        self._old, self._new = old, new
        self._seen: set[tuple[str, str, bool]] = set()

    def operations(self) -> Iterator[str]:
        for name in self._old["components"]["schemas"].keys() - self._new["components"]["schemas"].keys():
            yield f"The schema {name}, a class in generated clients, is gone."
        for name in _reordered(self._old, self._new):
            yield f"{name} has its fields in another order, and generated clients take them by position."
        for path, methods in self._old["paths"].items():
            for method, old in methods.items():
                new = self._new["paths"].get(path, {}).get(method)
                faults = self._operation(old, new) if new else ["is gone"]
                yield from (f"{method.upper()} {path}: {fault}" for fault in faults)

    def _operation(self, old: Json, new: Json) -> Iterator[str]:
        if (old["operationId"], old.get("tags")) != (new["operationId"], new.get("tags")):
            yield "its id or tag changed"
        if new.get("security") and any(each not in new["security"] for each in old.get("security", [{}])):
            yield "it takes other credentials"
        yield from self._schema(_as_object(old), _as_object(new), "request", is_input=True)
        for status, answer in old["responses"].items():
            for media, content in answer.get("content", {}).items():
                now = new["responses"].get(status, {}).get("content", {}).get(media)
                if now is None:
                    yield f"{status} as {media} is gone"
                else:
                    yield from self._schema(content["schema"], now["schema"], status, is_input=False)

    def _schema(self, old: Json, new: Json, where: str, is_input: bool) -> Iterator[str]:
        if "$ref" in old and "$ref" in new:
            if (pair := (old["$ref"], new["$ref"], is_input)) in self._seen:
                return
            self._seen.add(pair)
        if "default" in old and is_input and not _is_kept(old["default"], new.get("default")):
            yield f"{where} has another default"
        before, after = _options(self._old, old), _options(self._new, new)
        if lost := (before.keys() - after.keys() if is_input else after.keys() - before.keys()):
            yield f"{where} {'no longer takes' if is_input else 'can now be'} {', '.join(sorted(lost))}"
        for kind in before.keys() & after.keys():
            yield from self._alike(before[kind], after[kind], where, is_input)

    def _alike(self, old: Json, new: Json, where: str, is_input: bool) -> Iterator[str]:
        # A generated client fails on an answer with a value that its enumeration lacks, unless only a
        # feature that the client never uses brings that value about.
        narrow, wide = (old, new) if is_input else (new, old)
        values = set(narrow.get("enum", [object()])) - set(() if is_input else new.get("x-added-values", ()))
        if "enum" in wide and not values <= set(wide["enum"]):
            yield f"{where} has other values"
        if is_input:
            raised = any(new[each] > old.get(each, -float("inf")) for each in _FLOORS if each in new)
            lowered = any(new[each] < old.get(each, float("inf")) for each in _CEILINGS if each in new)
            if raised or lowered or new.get("pattern") not in (None, old.get("pattern")):
                yield f"{where} is bounded more tightly"
        for name in set(wide.get("required", ())) - set(narrow.get("required", ())):
            yield f"{where}.{name} is {'now' if is_input else 'no longer'} required"
        for name, schema in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self._schema(schema, new["properties"][name], f"{where}.{name}", is_input)
            else:
                yield f"{where}.{name} is gone"
        if "items" in old:
            yield from self._schema(old["items"], new.get("items", {}), f"{where}[]", is_input)


def _is_kept(old: object, new: object) -> bool:
    """Whether a default is the same. One that is an object may gain fields."""
    return old.items() <= new.items() if isinstance(old, dict) and isinstance(new, dict) else old == new


def _as_object(operation: Json) -> Json:
    """An operation's parameters and bodies, as the fields of one schema."""
    body = operation.get("requestBody", {})
    parts = {f"{each['in']}:{each['name']}": each for each in operation.get("parameters", [])}
    # A caller sends one kind of body, so only a lone kind can be required.
    bodies = body.get("content", {})
    is_required = body.get("required") and len(bodies) == 1
    parts |= {media: content | {"required": is_required} for media, content in bodies.items()}
    required = [name for name, each in parts.items() if each.get("required")]
    return {
        "type": "object",
        "properties": {name: each["schema"] for name, each in parts.items()},
        "required": required,
    }


def _options(document: Json, schema: Json) -> dict[str, Json]:
    """What a schema allows, by JSON type."""
    if "$ref" in schema:
        return _options(document, document["components"]["schemas"][schema["$ref"].rsplit("/", 1)[1]])
    if "anyOf" in schema:
        return {kind: each for option in schema["anyOf"] for kind, each in _options(document, option).items()}
    return {schema.get("type", "anything"): schema}


if __name__ == "__main__":
    committed = json.loads(COMMITTED.read_text(encoding="utf-8"))
    _keep_field_order(committed)
    current = create_app().openapi()
    if faults := breaking_changes(committed, current):
        sys.exit("\n".join(["These changes would break callers:", *faults]))
    COMMITTED.write_text(json.dumps(current, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")

"""The file being checked. Nothing is stored, so each page carries it, and its plan, to the next."""

from base64 import b64decode, b64encode
from collections.abc import Sequence
from hashlib import sha256
from tempfile import TemporaryFile

from app.batches.schemas import BatchOptions
from app.batches.service import Batch, read_batch
from app.contract_terms.applying import SavedTerms
from app.contract_terms.service import terms_on_demand
from app.files.uploads import Upload
from app.intake.mappings.schemas import Mapping
from app.intake.mappings.service import mappings_of
from app.intake.plan import Plan
from app.platform.bodies import MIB, parse_json
from app.platform.bundled import bundled
from app.platform.errors import checked
from app.platform.problems import invalid
from app.web.routing import allowance_of
from app.web.visits import Visit

__all__ = ["batch_of", "mappings_for", "options_of", "plan_of", "terms_for", "upload_of"]

_OWN_PARTICULARS = {"grade": "grade", "sulphur_ordered": "sulphur_ordered", "delivery_date": "date"}
"""The fields that replace what the file says, and their names in a plan."""


def upload_of(visit: Visit) -> Upload:
    """What was chosen, pasted or carried. From here on it is in the fields `content` and `file_name`."""
    fields, allowance = visit.fields, allowance_of(visit)
    if visit.file:
        content, fields["file_name"] = visit.file.content, visit.file.name or ""
    elif "example" in fields:
        content, fields["file_name"] = (bundled("examples") / "report.pdf").read_bytes(), "example-report.pdf"
    elif "text" in fields:
        content = fields["text"].encode()
    else:
        content = _decoded(fields.get("content", ""))
    if not content.strip():
        if "text" in fields:
            raise invalid("empty_file", "/text", "Paste the report's text, with its table of results.")
        raise invalid("empty_file", "/file", "That file is empty." if visit.file else "Choose a file first.")
    if len(content) > allowance.size:
        detail = f"The file is over {allowance.size // MIB} MB. {allowance.remedy}"
        raise invalid("body_too_large", "/file", detail)
    fields["content"] = b64encode(content).decode()
    file = TemporaryFile()  # noqa: SIM115 (closed with the upload)
    file.write(content)
    file.flush()
    name = "".join(filter(str.isprintable, fields.get("file_name", "")))[:200]
    return Upload(file, sha256(content).hexdigest(), allowance, name or None, _with_own_particulars(visit))


def _decoded(carried: str) -> bytes:
    try:
        return b64decode(carried, validate=True)
    except ValueError:
        raise invalid("invalid_value", "/file", "The file did not arrive whole. Choose it again.") from None


def plan_of(visit: Visit) -> Plan:
    return checked(Plan, parse_json(visit.fields.get("plan") or "{}"))


def _with_own_particulars(visit: Visit) -> str:
    own = {label: text for name, label in _OWN_PARTICULARS.items() if (text := visit.fields.get(name))}
    plan = plan_of(visit)
    return plan.model_copy(update={"particulars": plan.particulars | own}).model_dump_json()


def options_of(visit: Visit) -> BatchOptions:
    return visit.given(BatchOptions)


def mappings_for(visit: Visit) -> Sequence[Mapping]:
    return visit.read(mappings_of) if visit.account else ()


def terms_for(visit: Visit) -> SavedTerms:
    return terms_on_demand(visit.database, visit.account)


def batch_of(visit: Visit, upload: Upload) -> Batch:
    return read_batch(visit.catalogue, upload, options_of(visit), mappings_for(visit), terms_for(visit))

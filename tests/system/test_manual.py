"""The manual's `bash` blocks are run as they stand. Its `sh` blocks install or start things, as other tests do."""

import os
import re
import shutil
import subprocess

import pytest

from app.platform.settings import Settings
from harness.servers import OPERATOR_KEY, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples_of(page):
    return re.findall(r"```bash\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [each for each in PAGES if examples_of(each)], ids=lambda page: page.name)
def test_every_example_runs(server, ours, page, tmp_path):
    if not (shutil.which("curl") and shutil.which("jq")):
        pytest.skip("curl or jq is not installed")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    script = "".join(examples_of(page)).replace("localhost:8000", server.url)
    environment = os.environ | {"OPERATOR_KEY": OPERATOR_KEY, "KEY": ours.key, "no_proxy": "*"}
    run = subprocess.run(
        ["bash", "-euxo", "pipefail", "-c", script],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr[-1000:]
    for quote in re.findall(r"(?:^> .*\n)+", page.read_text(encoding="utf-8"), re.MULTILINE):
        assert " ".join(line.removeprefix("> ") for line in quote.splitlines()) in run.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    broken = []
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE) if anchor else []
        anchors = ["", *(re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings)]
        broken += [] if target.exists() and anchor in anchors else [f"{path}#{anchor}"]
    assert broken == []


def test_every_setting_is_described():
    described = re.findall(
        r"^\| `([A-Z_]+)`", (ROOT / "docs" / "operations.md").read_text(encoding="utf-8"), re.MULTILINE
    )
    assert sorted(described) == sorted(name.upper() for name in Settings.model_fields)

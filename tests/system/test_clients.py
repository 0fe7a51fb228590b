"""The OpenAPI document, as other people's tools use it."""

import os
import subprocess
import sys
from pathlib import Path

from harness.servers import OPERATOR_KEY, Server

TOOLS = Path(sys.executable).parent
ENVIRONMENT = os.environ | {"PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}", "no_proxy": "*"}
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"

WITH_THE_CLIENT = """
import sys
from client import AuthenticatedClient, Client, models
from client.api.disputes import accept_dispute, open_dispute, submit_dispute_results
from client.api.judge_a_report import evaluate

url, our_key, their_key, their_id = sys.argv[1:]
ours, theirs = AuthenticatedClient(url, our_key), AuthenticatedClient(url, their_key)
limits, results = [models.Limit("sulphur", max_="0.50")], [models.Result("sulphur", "0.52")]
report = models.EvaluationRequest(limits=limits, results=results)
print(evaluate.sync(client=Client(url), body=report).findings[0].max_.recipient_limit)

terms = models.DisputeTerms(characteristic="sulphur", max_="0.50", procedure=models.DisputeTermsProcedure.ASTM_D3244)
opening = models.NewDispute(models.NewDisputeRole.RECIPIENT, terms, counterparty=their_id)
dispute = open_dispute.sync(client=ours, body=opening)
accept_dispute.sync(dispute.id, client=theirs)
for party, value in ((ours, "0.55"), (theirs, "0.53")):
    dispute = submit_dispute_results.sync(dispute.id, client=party, body=models.NewResults([value]))
print(dispute.verdict, dispute.assigned_value)
"""


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout + done.stderr)[-6000:]
    return done.stdout + done.stderr


def test_a_generated_client_evaluates_a_report_and_runs_a_dispute(server, ours, theirs, tmp_path):
    options = [
        "--url",
        f"{server.url}/openapi.json",
        "--meta",
        "none",
        "--output-path",
        "client",
        "--fail-on-warning",
    ]
    assert "warning" not in run(tmp_path, "openapi-python-client", "generate", *options).lower()
    said = run(tmp_path, sys.executable, "-c", WITH_THE_CLIENT, server.url, ours.key, theirs.key, theirs.id)
    assert said.split() == ["0.53", "fails", "0.54"]


def test_schemathesis_finds_no_crash_and_no_answer_outside_the_schema(empty_url, tmp_path):
    with Server(database_url=empty_url) as server:
        options = ["--seed=4259", "--max-examples=5", "--phases=examples,fuzzing", f"--checks={CHECKS}"]
        key = f"--header=Authorization: Bearer {OPERATOR_KEY}"
        run(
            tmp_path,
            "schemathesis",
            "run",
            f"{server.url}/openapi.json",
            *options,
            key,
            "--suppress-health-check=all",
        )
    assert '"status":500' not in server.log()

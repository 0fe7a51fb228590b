"""Each document of tests/corpus against its label, which was written with the document."""

from pathlib import Path

import pytest

from harness.corpus import labels_of, score

CORPUS = Path(__file__).parents[1] / "corpus"
LABELS = {
    f"{folder.name}/{name}": label
    for folder in sorted(filter(Path.is_dir, CORPUS.iterdir()))
    for name, label in labels_of(folder).items()
}
STOPS = {
    "set-1/L07_sample_results_export.xlsx": "Sulphur is undetermined",  # nothing says what was ordered
    "set-2/C05_shiken_seisekisho.pdf": "Sulphur is undetermined",
    "set-2/L16_fuel_insight.pdf": "flash_point",  # it stands only in a sentence
}
"""Those that the reader stops short on, each with what it then says."""


@pytest.mark.parametrize("name", LABELS)
def test_a_document_is_read_as_its_label_says(catalogue, name):
    found = score(catalogue, CORPUS / name, LABELS[name])
    assert found.wrong == []
    assert [each for each in found.missed if STOPS.get(name, "\n") not in each] == []

import shutil

import pytest

from app.catalogue.seed import SeedError, load_seed
from harness.servers import ROOT


def changed_seed(folder, old, new):
    seed = shutil.copytree(ROOT / "seed", folder / "seed")
    path = seed / "methods" / "iso-8754-2003.toml"
    path.write_text(path.read_text().replace(old, new))
    return seed


def test_loading_again_makes_a_version_only_of_what_changed(database, tmp_path):
    load_seed(database)
    assert {entry.version for entry in load_seed(database).entries} == {1}
    corrected = load_seed(database, changed_seed(tmp_path, "0.0812", "0.0813"))
    assert [entry.id for entry in corrected.entries if entry.version == 2] == ["iso-8754-2003"]


def test_an_unknown_key_is_refused_with_the_files_name(database, tmp_path):
    with pytest.raises(SeedError, match=r"iso-8754-2003\.toml.*titel"):
        load_seed(database, changed_seed(tmp_path, "title", "titel"))


def test_every_built_in_figure_has_a_source_and_a_provenance(catalogue):
    bands = [
        band for method in catalogue.methods.values() for part in method.precision for band in part.bands
    ]
    assert len(bands) == 60
    assert "user_supplied" not in {each.provenance for each in (*bands, *catalogue.specifications.values())}
    assert all(each.source for each in (*catalogue.methods.values(), *catalogue.specifications.values()))

"""The record layouts are real, and the page that lists them tells the truth about their sizes."""

import re

import pytest
from helpers import RECORDS, ROOT, shipped

from psynth import load_workspace
from psynth.verifier.checks import passes


@pytest.mark.parametrize("path", sorted(RECORDS.glob("*.json")), ids=lambda path: path.stem)
def test_a_record_obeys_its_shipped_spec_and_is_listed_with_its_size(path):
    workspace = load_workspace(path)
    assert passes(workspace, shipped(path.stem))
    (line,) = re.findall(rf"^\| `{path.stem}` \|.*", (ROOT / "docs" / "records.md").read_text(), re.MULTILINE)
    assert f"{workspace.box.width}×{workspace.box.height} = {workspace.area}" in line


def test_every_shipped_spec_is_on_the_page():
    page = (ROOT / "docs" / "records.md").read_text()
    assert [path.stem for path in (ROOT / "specs").glob("*.toml") if f"`{path.stem}`" not in page] == []

"""The best known layouts, which are installed with the package. Only a user who asks for one gets it."""

from dataclasses import replace
from typing import Any

from psynth.formats import fields
from psynth.formats.boards.workspace_json import from_document
from psynth.formats.files import parse_json, read_text
from psynth.formats.specs import installed_files
from psynth.model.errors import InputError
from psynth.model.workspace import Workspace

_COUNTERS = "counters.json"  # the tables of counters, in one file


def all_records() -> dict[str, Workspace]:
    """Each with its spec: those of the shipped specs, then the least counter for each period, and the longest."""
    files = {name: parse_json(read_text(path)) for name, path in installed_files("layouts", "records").items()}
    counters = files.pop(_COUNTERS)
    records = {name.removesuffix(".json"): from_document(document) for name, document in files.items()}
    entries = {f"period-{each['period']}-{each['readout']}": each for each in counters["least"]}
    entries |= {"longest-{}x{}".format(*each["box"]): each for each in counters["longest"]}
    return dict(sorted(records.items())) | {name: _counter(name, entry) for name, entry in entries.items()}


def load_record(name: str) -> Workspace:
    records, key = all_records(), name.removeprefix("records/").removesuffix(".json")
    if key not in records:
        hint = fields.suggestion(key, records)
        raise InputError(f"no record is called {name}; {hint if hint.endswith('?') else '`psynth records` lists them'}")
    return records[key]


def _counter(name: str, entry: dict[str, Any]) -> Workspace:
    counter = from_document(entry["workspace"])
    particles = sum(piece.is_particle for piece in counter.pieces)
    spec = {"name": name, "kind": "counter", "period": entry["period"], "readout": entry["readout"]}
    return replace(counter, spec=spec | {"particles": particles, "sliders": len(counter.pieces) - particles})

"""Permutation specs: matrices as lists, as rows of characters, or as small images."""

from collections import Counter
from pathlib import Path
from typing import Any

from psynth.formats import fields
from psynth.formats.fields import Document
from psynth.formats.images import IMAGE_SUFFIXES, on_white, upright_image
from psynth.model.errors import InputError, located
from psynth.model.specs import Matrix, PermutationSpec

KEYS = ("source", "target", "targets")
MAX_PARTICLES = 250_000


def parse_permutation(document: Document, common: dict[str, Any], folder: Path | None) -> PermutationSpec:
    if ("target" in document) == ("targets" in document):
        raise InputError("give either target or targets")
    source = _matrix(fields.required(document, "source"), "source", folder)
    if "target" in document:
        given = {"target": document["target"]}
    else:
        given = {f"targets[{i}]": item for i, item in enumerate(fields.array(document["targets"], "targets"))}
    if not given:
        raise InputError("targets is empty")
    targets = {place: _matrix(value, place, folder) for place, value in given.items()}
    have = Counter(label for row in source for label in row)
    for place, target in targets.items():
        need = Counter(label for row in target for label in row)
        if have != need:
            label = next(iter((need - have) + (have - need)))
            raise InputError(f"{place} has {need[label]} of {fields.shown(label)}, but source has {have[label]}")
    # Images are spelled out, so that a workspace carries its whole spec.
    listed = [[list(row) for row in target] for target in targets.values()]
    spelled = {"source": [list(row) for row in source]} | (
        {"target": listed[0]} if "target" in document else {"targets": listed}
    )
    common = common | {"task": {**document, **spelled}}
    return PermutationSpec(**common, source=source, targets=tuple(targets.values()))


def _matrix(value: Any, place: str, folder: Path | None) -> Matrix:
    if isinstance(value, str) and value.lower().endswith(IMAGE_SUFFIXES):
        if folder is None:
            raise InputError(f"{place}: only a spec file may name an image")
        with located(f"{place}: {value}"):
            return _image(folder / value)
    if isinstance(value, str):
        value = [line.strip() for line in value.split("\n") if line.strip()]
    rows = [
        tuple(row) if isinstance(row, str) else tuple(_label(item, place) for item in fields.array(row, place))
        for row in fields.array(value, place)
    ]
    fields.same_lengths(rows, place)
    _check_count(len(rows[0]), len(rows))
    return tuple(rows)


def _label(value: Any, place: str) -> str:
    return str(value) if type(value) is int else fields.string(value, f"a label in {place}")


def _check_count(width: int, height: int) -> None:
    if width * height > MAX_PARTICLES:
        raise InputError(f"{width}x{height} is more than the limit of {MAX_PARTICLES:,} particles")


def _image(path: Path) -> Matrix:
    """One particle for each pixel, labelled #rrggbb."""
    image = on_white(upright_image(path, MAX_PARTICLES, "particles")[0])
    digits = image.tobytes().hex()
    labels = [f"#{digits[i : i + 6]}" for i in range(0, len(digits), 6)]
    return tuple(tuple(labels[i : i + image.width]) for i in range(0, len(labels), image.width))

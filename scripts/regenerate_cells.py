"""Synthesize the compiler's cell library again, each cell from the spec beside it.

Usage: python scripts/regenerate_cells.py [SECONDS_PER_CELL]
"""

import sys

import psynth
from psynth.circuits.library import FOLDER


def main(seconds: float) -> int:
    missing = 0
    for path in sorted(FOLDER.glob("*.toml")):
        result = psynth.search(psynth.load_spec(path), psynth.Options(time_limit=seconds))
        print(path.stem, result.status, result.workspace.box if result.workspace else "", flush=True)
        if result.workspace:
            psynth.save_workspace(result.workspace, path.with_suffix(".json"))
        else:
            missing += 1
    return int(missing > 0)


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]) if sys.argv[1:] else 120))

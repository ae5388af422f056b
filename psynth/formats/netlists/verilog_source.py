"""Verilog as people keep it, made ready for Yosys: decoded, with the files that it names, and without testbenches."""

import os
import re
from contextlib import suppress
from pathlib import Path

from psynth.formats.netlists.logic import read_source
from psynth.formats.netlists.yosys import Yosys
from psynth.model.errors import InputError, located

MAX_FILES = 1000

_STRING = r'"(?:[^"\\\n]|\\.)*"'
_NOT_CODE = re.compile(rf"//[^\n]*|/\*.*?\*/|{_STRING}", re.DOTALL)
_ASSIGNED_X = re.compile(r"(?i)(?<![=!])=\s*\d*'s?([bodh]\s*[0-9a-f_]*)?x")
_MODULE = re.compile(r"(?<![\w$\\`])(?:macro)?module\s+(\\\S+|[\w$]+)(.*?)\bendmodule\b(?:\s*:\s*\w+)?", re.DOTALL)
_PRINTING = re.compile(r"\$(?:f?(?:display|write|strobe|monitor)[bho]?|dump\w+|monitoro(?:n|ff)|timeformat)\b[^;]*")
_NAMES_A_FILE = re.compile(r"(?:`include|\$readmem[bh]\s*\()\s*\Z")
_DIRECTIVE = re.compile(r"`(?:(?:ifdef|ifndef|elsif|undef)\s+\w+|else|endif|define(?:[^\n\\]|\\.)*)", re.DOTALL)


class Sources:
    """Copies a file, and all that it includes or loads into a memory, to Yosys's folder under plain names."""

    def __init__(self, path: Path, yosys: Yosys) -> None:
        self._yosys, self._root = yosys, path.absolute().parent
        self._copies: dict[Path, str] = {}
        self._written_as: dict[str, str] = {}
        self._modules: dict[str, set[str]] = {}  # the words in each
        self.testbenches: list[str] = []
        self.assigns_x = False
        self.main = self._copy(path, path.name, is_code=True)

    @property
    def tops(self) -> list[str]:
        """The modules that no other mentions."""
        return [name for name in self._modules if not any(name in w for n, w in self._modules.items() if n != name)]

    def in_users_names(self, message: str) -> str:
        return re.sub(r"(?:\./)?(file\d+\.in)", lambda match: self._written_as.get(match[1], match[0]), message)

    def _copy(self, path: Path, written: str, is_code: bool) -> str:
        if (real := path.resolve()) not in self._copies:
            if len(self._copies) == MAX_FILES:
                raise InputError(f"names more files than the limit of {MAX_FILES:,}")
            name = self._copies[real] = f"file{len(self._copies)}.in"
            self._written_as[name] = written
            text = read_source(path)
            text = self._with_copies(self._for_synthesis(text), path.absolute().parent) if is_code else text
            (self._yosys.folder / name).write_text(text + "\n", encoding="utf-8")
        return self._copies[real]

    def _for_synthesis(self, text: str) -> str:
        """Blank out what only a simulator would run. Lines keep their numbers."""
        code, result = _NOT_CODE.sub(lambda match: _blank(match[0]), text), list(text)
        for match in _PRINTING.finditer(_DIRECTIVE.sub(lambda match: _blank(match[0]), code)):
            result[match.start() : match.end()] = _blank(match[0])
        self.assigns_x |= bool(_ASSIGNED_X.search(code))
        for module in _MODULE.finditer(code):
            name, body = module[1].removeprefix("\\"), module[2]
            if not _has_ports(body):
                self.testbenches.append(name)
                result[module.start() : module.end()] = _blank(module[0])
                for kept in _DIRECTIVE.finditer(code, *module.span()):
                    result[kept.start() : kept.end()] = text[kept.start() : kept.end()]
            else:
                self._modules.setdefault(name, set()).update(re.findall(r"(?<=\\)\S+|[\w$]+", body))
        return "".join(result)

    def _with_copies(self, text: str, folder: Path) -> str:
        def copied(match: re.Match[str]) -> str:
            if not match[0].startswith('"') or (found := self._find(written := match[0][1:-1], folder)) is None:
                return match[0]
            if use := _NAMES_A_FILE.search(text, max(0, match.start() - 80), match.start()):
                with located(written):
                    return f'"{self._copy(found, written, is_code=use[0].startswith("`"))}"'
            self._copy_in_place(found, written)
            return match[0]

        return _NOT_CODE.sub(copied, text)

    def _copy_in_place(self, path: Path, written: str) -> None:
        """Any other string may be a file's name on its way to a memory, or may be data, so it must not change."""
        copy = Path(os.path.normpath(self._yosys.folder / written))
        with suppress(InputError, OSError):
            if copy.is_relative_to(self._yosys.sandbox) and not copy.exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_text(read_source(path) + "\n", encoding="utf-8")

    def _find(self, written: str, folder: Path) -> Path | None:
        """Beside the file that names it, beside the main file, in the working folder, or one folder up."""
        for base in (folder, self._root, Path.cwd(), self._root.parent):
            try:
                if (path := base / written.replace("\\\\", "/")).is_file():
                    return path
            except (OSError, ValueError):
                continue
        return None


def _has_ports(body: str) -> bool:
    """Whether a module's header lists any, after its parameters. An import or a macro there may hide them."""
    header, depth, groups = body.partition(";")[0], 0, [""]
    if re.match(r"\s*(?:`|import\b)", header):
        return True
    for mark in header:
        depth += (mark == "(") - (mark == ")")
        if mark == ")" and not depth:
            groups.append("")
        elif depth and mark != "(":
            groups[-1] += mark
    return any(group.strip() for group in groups[header.lstrip().startswith("#") :])


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)

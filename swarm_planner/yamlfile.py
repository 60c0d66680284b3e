"""YAML as plain data, with the line of every key kept for error messages."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from swarm_planner.errors import InputError
from swarm_planner.textfile import read_text

MAX_BYTES = 1_000_000
MAX_VALUES = 200_000  # aliases can multiply a small file

KeyPath = tuple[str, ...]

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?\d{1,100}", re.ASCII)
_REAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# Web pages and word processors put in odd spaces, which YAML would take as part of a name.
_SPACE = "[ \u00a0\u2000-\u200a\u202f\u3000]"
_QUOTED = r"""(?<![^\s\[{,])(?:"[^"\n]*"|'[^'\n]*')"""
_LAYOUT = re.compile(
    rf"({_QUOTED})|(?:^|(?<=[-:,\[{{])){_SPACE}+|(?<!{_SPACE}){_SPACE}+(?=#|$)", re.MULTILINE
)


@dataclass(frozen=True)
class Document:
    origin: str
    data: Any
    lines: dict[KeyPath, int]

    def place(self, keys: KeyPath) -> str:
        """Where `keys`, or the nearest key above them, stands."""
        while keys and keys not in self.lines:
            keys = keys[:-1]
        return f"{self.origin}, line {self.lines[keys]}" if keys else self.origin


def read_yaml(path: Path) -> Document:
    return parse_yaml(read_text(path, max_bytes=MAX_BYTES), str(path))


def parse_yaml(text: str, origin: str) -> Document:
    """Scalars follow YAML 1.2, so `1e-3` is a number, `010` is ten and `1:30` is not ninety."""
    builder = _Builder(origin)
    try:
        root = yaml.compose(_with_plain_spaces(text), Loader=yaml.BaseLoader)
        return Document(origin, None if root is None else builder.build(root, ()), builder.lines)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        problem = "use spaces, not tabs" if r"'\t'" in str(error.problem) else error.problem
        raise InputError(f"{origin}{line}: not valid YAML: {problem}.") from None
    except yaml.YAMLError as error:
        raise InputError(f"{origin}: not valid YAML: {str(error).splitlines()[0]}.") from None
    except RecursionError:
        raise InputError(f"{origin}: the YAML is nested too deeply, or refers to itself.") from None


def _with_plain_spaces(text: str) -> str:
    """Odd spaces that lay the file out become plain ones. Those within a value stay."""
    return _LAYOUT.sub(lambda match: match[1] or " " * len(match[0]), text)


class _Builder:
    def __init__(self, origin: str) -> None:
        self.origin = origin
        self.lines: dict[KeyPath, int] = {}
        self._values = 0

    def build(self, node: yaml.Node, keys: KeyPath) -> Any:
        self._values += 1
        if self._values > MAX_VALUES:
            raise InputError(f"{self.origin} holds more than the limit of {MAX_VALUES:,} values.")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, keys)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, (*keys, str(index))) for index, item in enumerate(node.value)]
        assert isinstance(node, yaml.ScalarNode)
        return node.value if node.style else _plain_scalar(node.value)

    def _mapping(self, node: yaml.MappingNode, keys: KeyPath) -> dict[str, Any]:
        own: dict[str, Any] = {}
        for key, value in node.value:
            place = f"{self.origin}, line {key.start_mark.line + 1}"
            if not isinstance(key, yaml.ScalarNode):
                raise InputError(f"{place}: a key must be a plain name.")
            name = key.value.strip()
            if name in own:
                raise InputError(f"{place}: {name!r} is already set on line {self.lines[(*keys, name)]}.")
            self.lines[(*keys, name)] = key.start_mark.line + 1
            own[name] = self.build(value, (*keys, name))
        inherited = own.pop("<<", [])
        for parent in inherited if isinstance(inherited, list) else [inherited]:
            if not isinstance(parent, dict):
                raise InputError(f"{self.origin}, line {self.lines[(*keys, '<<')]}: `<<` needs a mapping.")
            own = parent | own
        return own


def _plain_scalar(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _REAL.fullmatch(text) else text

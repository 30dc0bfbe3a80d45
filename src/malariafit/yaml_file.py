"""Reading a user's YAML file without YAML's surprises.

`1e-3` is a number; `NO`, `on`, `010` and dates stay text; a repeated key is an error and not an overwrite.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from malariafit.errors import InputError
from malariafit.text import is_doubtful, read_text

# Far above any real file (a config of 1,000 analyses has some 20,000 entries), and refused in moments.
MAX_BYTES = 1_000_000
MAX_ENTRIES = 200_000
MAX_DEPTH = 20

_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,17})")
_DECIMAL = re.compile(r"[-+]?(([1-9][0-9]*|0)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_FENCE = re.compile(r"^```\w*[ \t]*(?=\r|$)", re.MULTILINE)  # comes along when an example is copied from a page
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}


def read_yaml(path: Path, label: str) -> dict[str, Any]:
    """The file's top-level mapping. `label` names the file in messages."""
    if path.is_file() and path.stat().st_size > MAX_BYTES:
        raise InputError(f"{label}: the file is over the limit of {MAX_BYTES:,} bytes. Is it the right file?")
    text, encoding = read_text(path)
    if is_doubtful(encoding):
        raise InputError(f"{label}: its code page cannot be told for sure. Save the file again as UTF-8.")
    # Word processors and web pages turn indentation into no-break spaces, which YAML would read as part of a key.
    text = text.replace("\u00a0", " ").rstrip("\x1a")
    text = _FENCE.sub("", text)
    try:
        document = _Reader(text, label).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        tab = "\\t" in str(error.problem)
        remedy = "Use spaces, not tabs." if tab else "Check the indentation and brackets, and put odd text in quotes."
        raise InputError(f"{label}, line {line}: this is not valid YAML ({error.problem}). {remedy}") from None
    except yaml.YAMLError:
        raise InputError(f"{label}: the file holds a control character. Save it again as plain text.") from None
    if not isinstance(document, dict):
        raise InputError(f"{label}: expected lines of the form `key: value`, but the file has none.")
    return document


class _Reader:
    """Builds plain values from YAML's events, so that no tag ever constructs an object."""

    def __init__(self, text: str, label: str) -> None:
        self.events = yaml.parse(text, yaml.BaseLoader)
        self.label = label
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.entries = 0

    def document(self) -> Any:
        documents = [self.value(next(self.events), 0) for e in self.events if isinstance(e, yaml.DocumentStartEvent)]
        documents = [document for document in documents if document is not None]
        if len(documents) > 1:
            raise InputError(f"{self.label}: the file holds several YAML documents. Remove the `---` between them.")
        return documents[0] if documents else None

    def fault(self, event: Any, message: str) -> InputError:
        return InputError(f"{self.label}, line {event.start_mark.line + 1}: {message}")

    def value(self, event: Any, depth: int) -> Any:
        before = self.entries
        self.entries += 1
        if depth > MAX_DEPTH or self.entries > MAX_ENTRIES:
            raise self.fault(event, f"over the limit of {MAX_DEPTH} levels or {MAX_ENTRIES:,} entries. Simplify it.")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.fault(event, f'no "&{event.anchor}" comes before this. If it is text, put it in quotes.')
            value, size = self.anchors[event.anchor]
            self.entries += size
            return value
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise self.fault(event, "YAML tags (`!...`) are not read. Write a plain value.")
        if isinstance(event, yaml.ScalarEvent):
            value = self.text(event) if event.style or event.tag else _plain(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                value.append(self.value(item, depth + 1))
        else:
            value = self.mapping(depth)
        if event.anchor:
            self.anchors[event.anchor] = value, self.entries - before
        return value

    def text(self, event: Any) -> str:
        """A scalar's text. JSON escapes a rare character as two halves, which YAML leaves apart."""
        if "\0" in event.value:
            raise self.fault(event, "an escape stands for a null character. Remove it, or write a path with `/`.")
        try:
            return str(event.value.encode("utf-16", "surrogatepass").decode("utf-16"))
        except UnicodeDecodeError:
            raise self.fault(event, "an escape stands for half a character. Type the character itself.") from None

    def mapping(self, depth: int) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        while not isinstance(key := next(self.events), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                raise self.fault(key, "a key must be plain text. Put it in quotes.")
            key.value = self.text(key)
            if key.value in entries:
                raise self.fault(key, f'"{key.value}" is given twice. Rename or remove one of them.')
            entries[key.value] = self.value(next(self.events), depth + 1)
            if entries[key.value] is None and (key.value.count(")") > key.value.count("(") or key.value.isdigit()):
                raise self.fault(
                    key,
                    f'a comma ends the value before "{key.value}". Put a formula that has commas in quotes, '
                    "and write numbers as 1500.5.",
                )
        merged = entries.pop("<<", [])
        for inherited in merged if isinstance(merged, list) else [merged]:
            if not isinstance(inherited, dict):
                raise self.fault(key, "`<<` must point at a set of `key: value` entries.")
            entries = inherited | entries
        return entries


def _plain(text: str) -> Any:
    if _INTEGER.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text):
        return float(text)
    return _WORDS.get(text.lower(), text)

"""A map's file as JSON, within limits that keep reading it quick."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from malariafit.errors import InputError
from malariafit.text import decode, read_bytes

MOST_BYTES = 50_000_000
MOST_POINTS = 3_000_000  # counted as opening brackets, each of which takes memory once parsed
MOST_NESTING = 32  # a MultiPolygon's positions are 8 deep
CONVERT = "Export it as GeoJSON, with QGIS or mapshaper.org."
SIMPLIFY = "Simplify it, or keep only the places that you need, with QGIS or mapshaper.org."

_OTHER_FORMATS = {
    b"\0\0\x27\x0a": "a shapefile",
    b"PK\3\4": "a zip archive",
    b"\x1f\x8b": "a gzip archive",
    b"SQLite format 3": "a GeoPackage",
}
# The closing quote is optional, so that a string which never ends is scanned only once.
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")  # 1 and -1, as int8
_NO_BRACKETS = bytes(set(range(256)) - set(b"[{]}"))


def read_document(path: Path) -> Any:
    raw, name = read_bytes(path, MOST_BYTES + 1), path.name
    for signature, kind in _OTHER_FORMATS.items():
        if raw.startswith(signature):
            raise InputError(f"{name}: this is {kind}, and not GeoJSON. {CONVERT}")
    if len(raw) > MOST_BYTES:
        raise InputError(f"{name}: it is over {MOST_BYTES // 10**6} MB, the limit for a map. {SIMPLIFY}")
    try:
        text = decode(raw, name)[0]
    except InputError as error:
        raise InputError(f"{error} A map must be GeoJSON.") from None
    _check_start(text.lstrip()[:1], name)
    if text.count("[") + text.count("{") > MOST_POINTS:
        raise InputError(f"{name}: it has over {MOST_POINTS:,} points, the limit for a map. {SIMPLIFY}")
    if _nesting(text) > MOST_NESTING:
        raise InputError(f"{name}: its brackets nest over {MOST_NESTING} deep, the limit for a map. {CONVERT}")
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting").lower()
        raise InputError(
            f"{name}, line {error.lineno}, column {error.colno}: this is not valid JSON ({cause}). "
            "Download or export the map again, as one GeoJSON FeatureCollection."
        ) from None
    except ValueError:
        raise InputError(f"{name}: it has a number with thousands of digits. {CONVERT}") from None


def _check_start(first: str, name: str) -> None:
    if not first:
        raise InputError(f"{name}: the file is empty. Download or export the map again, as GeoJSON.")
    if first == "<":
        raise InputError(f"{name}: this is KML, GML or a web page, and not GeoJSON. {CONVERT}")
    if first not in "{[":
        raise InputError(f'{name}: this is not GeoJSON, which starts with "{{". {CONVERT}')


def _nesting(text: str) -> int:
    """Found before parsing, which would recurse."""
    steps = _STRING.sub(b"", text.encode(errors="replace")).translate(_STEPS, _NO_BRACKETS)
    return int(np.frombuffer(steps, np.int8).cumsum(dtype=np.int32).max(initial=0))

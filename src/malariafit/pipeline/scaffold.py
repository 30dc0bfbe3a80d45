"""Writing a new analysis folder, with its own copies of the data."""

import filecmp
import json
import re
import shutil
from pathlib import Path
from typing import Any

from malariafit.data.reader import read_series
from malariafit.data.settings import DataSettings, listed
from malariafit.errors import InputError
from malariafit.files import atomic, write_text
from malariafit.pipeline.checks import why_unfit
from malariafit.pipeline.config import CONFIG_FILE, DEFAULT_MODEL, FORMAT, Config
from malariafit.pipeline.places import shipped
from malariafit.schema import check
from malariafit.yaml_file import read_yaml

HINTS = """\
    # parameters:
    #   infectious_days: {prior: lognormal, median: 240, sigma: 0.2}
    # scenarios:
    #   - {name: bed nets, from: NEXT_YEAR, multiply: {bites: 0.7}}
"""


def start_folder(folder: Path, given: dict[str, Any]) -> list[str]:
    """`given` holds data settings, with paths from the current folder. Returns what the reader has to say of them."""
    if (folder / CONFIG_FILE).exists():
        raise InputError(f"{folder / CONFIG_FILE} already exists. Edit it, or choose another folder.")
    extra = {}
    if "cases" not in given:
        if given.keys() - {"from", "to", "population"} and str(given.get("location")).lower() != "burundi":
            raise InputError("the bundled counts are Burundi's alone. Give your own with --cases FILE.")
        [extra] = read_yaml(shipped(CONFIG_FILE), CONFIG_FILE)["analyses"]
        bundled = {key: extra.pop(key) for key in ("cases", "location", "from", "to")}
        given = bundled | given | {"cases": str(shipped("data") / Path(bundled["cases"]).name)}
    settings = check(DataSettings, given, "the command line")
    readings = read_series(settings, Path())
    found = [reading.series for reading in readings if reading.series is not None]
    if all(why_unfit(series) for series in found):
        problem = why_unfit(found[0]) if found else readings[0].problem
        raise InputError(f"{listed(settings.cases)[0]}: {problem}")

    copies = {file: _copy(Path(file), folder) for file in settings.files()}
    entry = settings.model_dump(by_alias=True, exclude_defaults=True)
    entry["cases"] = copies[settings.cases] if isinstance(settings.cases, str) else [copies[f] for f in settings.cases]
    if settings.population is not None:
        entry["population"] = copies.get(str(settings.population), settings.population)
    name = (
        folder.resolve().name.lower() if settings.several() or not settings.location else str(settings.location).lower()
    )
    entry = {"name": name or "analysis"} | entry | {"models": [DEFAULT_MODEL]} | extra
    lines = "\n    ".join(_line(key, value) for key, value in entry.items())
    hints = HINTS.replace("NEXT_YEAR", str(int(str(found[0].end[-1])[:4]) + 1))
    report = "report: light  # `full` adds every check, and takes longer\n" if len(readings) > 8 else ""
    seed = Config.model_fields["seed"].default
    write_text(folder / CONFIG_FILE, f"format: {FORMAT}\nseed: {seed}\n{report}analyses:\n  - {lines}\n{hints}")
    return [] if settings.several() else [*found[0].notes, *(f"warning: {warning}" for warning in found[0].warnings)]


def _copy(file: Path, folder: Path) -> str:
    """Where the folder holds `file`. A different file of the same name is never overwritten."""
    if file.resolve().is_relative_to(folder.resolve()):
        return str(file.resolve().relative_to(folder.resolve()))
    copy, number = folder / "data" / file.name, 1
    while copy.exists() and not filecmp.cmp(file, copy, shallow=False):
        number += 1
        copy = copy.with_name(f"{file.stem}-{number}{file.suffix}")
    with atomic(copy) as partial:
        shutil.copyfile(file, partial)
    return str(copy.relative_to(folder))


def _line(key: str, value: Any) -> str:
    if key == "caveats":
        return "caveats:" + "".join(f"\n      - {_written(sentence)}" for sentence in value)
    return f"{key}: {value if key in ('from', 'to') else _written(value)}"


def _written(value: Any) -> str:
    """As YAML. All but the plainest text is quoted, so that it stays text."""
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    words = ("true", "false", "null", "yes", "no", "on", "off")
    if isinstance(value, str) and re.fullmatch(r"[A-Za-z][\w./-]*", value) and value.lower() not in words:
        return value
    return json.dumps(value, ensure_ascii=False)

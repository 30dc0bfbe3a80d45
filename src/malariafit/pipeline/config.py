"""The keys of `config.yaml`. Each setting is defined here, once."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, NonNegativeFloat, field_validator

from malariafit.data.settings import AnyCase, DataSettings, Name, first_and_last_day
from malariafit.errors import InputError
from malariafit.files import check_format
from malariafit.model.layout import Names
from malariafit.schema import Checked, check
from malariafit.yaml_file import read_yaml

FORMAT = 1
CONFIG_FILE = "config.yaml"
DEFAULT_MODEL = "ndamuzi2021"
CONSTANT = {"yearly_step": 0, "seasonal": 0}


class Sampling(Checked):
    ensembles: int = Field(default=4, ge=1, le=64)
    max_steps: int = Field(default=100_000, ge=100)  # for each walker, warm-up included


class LeastSquares(Checked):
    refits: int = Field(default=200, ge=10, le=100_000)


class Scenario(Checked):
    name: Name
    from_: str = Field(alias="from")
    multiply: Annotated[dict[str, NonNegativeFloat], Field(min_length=1)]

    @field_validator("from_")
    @classmethod
    def _first_day(cls, given: str) -> str:
        return first_and_last_day(given.strip().replace("/", "-"))[0].isoformat()


class Shared(Checked):
    """Settings that can be given for all analyses, and again for one."""

    least_squares: LeastSquares = LeastSquares()
    sampling: Sampling = Sampling()
    report: Annotated[Literal["full", "light"], AnyCase] = "full"
    projection_years: int = Field(default=3, ge=1, le=30)


def _variation(given: Any) -> Any:
    if isinstance(given, bool):
        return {} if given else CONSTANT
    return {"parameter": given} if isinstance(given, str) else given


class Analysis(DataSettings, Shared):
    name: Name
    models: Annotated[Names, Field(min_length=1)] = [DEFAULT_MODEL]
    parameters: dict[str, Any] = {}
    varies: Annotated[dict[str, Any], BeforeValidator(_variation)] = {}
    scenarios: list[Scenario] = []
    caveats: Names = []  # the user's own sentences about the data, for the report

    @classmethod
    def hint(cls, unknown: str, keys: list[str]) -> str:
        nearest = super().hint(unknown, keys)
        return f"{nearest} " * nearest.endswith("?") + "If it is a model's parameter, indent it under `parameters`."


class Slurm(Checked):
    account: Name | None = None
    partition: Name | None = None


class Config(Shared):
    format: int = FORMAT
    seed: int = 2021
    analyses: list[Any]
    rules: str | None = None
    slurm: Slurm = Slurm()


def read_config(
    folder: Path, file: str = CONFIG_FILE, changes: dict[str, Any] | None = None
) -> tuple[Config, list[Analysis]]:
    """`changes` replace top-level keys, as Snakemake's `--config` does."""
    if not (folder / file).is_file():
        raise InputError(
            f"{folder / file}: there is no such file. Start an analysis folder with `malariafit init DIR`."
        )
    document = _without_blanks(read_yaml(folder / file, file) | (changes or {}))
    if isinstance(document.get("format"), int):
        check_format(document["format"], FORMAT, file)
    config = check(Config, document, file)
    if not config.analyses and not config.rules:
        raise InputError(f'{file}: "analyses" is empty. Add one, with a name, a cases file and a population.')
    if config.rules and not (folder / config.rules).is_file():
        raise InputError(f'{file}, "rules": there is no file "{config.rules}". Check its name.')
    return config, [_analysis(entry, number, config, file) for number, entry in enumerate(config.analyses, 1)]


def _without_blanks(entries: Any) -> Any:
    """A key with nothing after it, as when its lines are commented out, is a key not given."""
    return {key: value for key, value in entries.items() if value is not None} if isinstance(entries, dict) else entries


def _analysis(entry: Any, number: int, config: Config, file: str) -> Analysis:
    name = entry.get("name") if isinstance(entry, dict) else None
    place = f'{file}, analysis "{name}"' if name else f"{file}, analysis {number}"
    for key in Config.model_fields.keys() - Analysis.model_fields.keys() if isinstance(entry, dict) else ():
        if key in entry:
            raise InputError(f'{place}: "{key}" holds for all analyses. Move it to the top of the file, unindented.')
    analysis = check(Analysis, _without_blanks(entry), place)
    inherited = {}
    for key in Shared.model_fields:
        common, own = getattr(config, key), getattr(analysis, key)
        if isinstance(own, Checked):
            inherited[key] = common.model_copy(update=own.model_dump(exclude_unset=True))
        elif key not in analysis.model_fields_set:
            inherited[key] = common
    return analysis.model_copy(update=inherited)

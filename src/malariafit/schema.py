"""Checking a user's settings against a pydantic class, with one plain message for the first fault."""

from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from malariafit.errors import InputError, suggest


class Checked(BaseModel):
    """Settings that refuse an unknown key, and name the nearest known one."""

    model_config = ConfigDict(frozen=True, populate_by_name=True, coerce_numbers_to_str=True, allow_inf_nan=False)

    @classmethod
    def hint(cls, unknown: str, keys: list[str]) -> str:
        return suggest(unknown, keys)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        spelled = {key.lower(): key for key in [*cls.model_fields, *keys]}
        settings = {}
        for key, value in given.items():
            known = spelled.get(str(key).strip().lower())
            if known is None:
                raise ValueError(f'unknown key "{key}". {cls.hint(str(key), keys)}')
            if known in settings:
                raise ValueError(f'"{known}" is given twice. Keep one of them.')
            settings[known] = value
        return settings


Settings = TypeVar("Settings", bound=BaseModel)


def check(kind: type[Settings], given: Any, place: str) -> Settings:
    """`given` as a `kind`. `place` starts the message, as in `config.yaml, analysis "burundi"`."""
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        # In a union, the branch that got furthest says most about what the user meant.
        faults = error.errors()
        same_key = [fault for fault in faults if fault["loc"][:1] == faults[0]["loc"][:1]]
        fault = max(same_key, key=lambda fault: (fault["type"] == "value_error", len(fault["loc"])))
        keys = _keys_in(given, fault["loc"])
        if fault["type"] == "missing":
            cause = f'"{fault["loc"][-1]}" is missing. Add it.'
        elif fault["type"] == "value_error":
            cause = str(fault["ctx"]["error"])
        elif fault["type"] in ("model_type", "dict_type"):
            cause = f"expected entries of the form `key: value`, but found {_shown(fault['input'])}."
        else:
            wanted = fault["msg"].replace("Input should be", "it should be").replace("valid tuple", "list")
            cause = f"found {_shown(fault['input'])}, but {wanted[0].lower()}{wanted[1:].split(', unable')[0]}."
        raise InputError(f"{', '.join([place, *keys])}: {cause}") from None


def _keys_in(given: Any, location: tuple[int | str, ...]) -> list[str]:
    """The steps of pydantic's location that the user wrote, without its names for a union's branches."""
    keys = []
    for step in location:
        if isinstance(given, dict) and step in given:
            keys.append(f'"{step}"')
        elif isinstance(given, list) and isinstance(step, int):
            keys.append(f"item {step + 1}")
        else:
            continue
        given = given[step]
    return keys


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a set of `key: value` entries"
    return "nothing" if value is None else f'"{str(value)[:60]}"'

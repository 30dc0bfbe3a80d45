"""The file being read, as messages name it."""

from dataclasses import dataclass

from malariafit.data.settings import Layout, setting
from malariafit.errors import InputError


@dataclass(frozen=True)
class Origin:
    name: str  # the file's base name, with its sheet if it has several
    layout: Layout
    of_population: bool = False  # a population file, whose overrides have other names

    def setting(self, key: str) -> str:
        return setting(key, self.of_population)

    def fault(self, cause: str, place: str = "") -> InputError:
        return InputError(f"{self.name}, {place}: {cause}" if place else f"{self.name}: {cause}")

import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from shared_files import ROOT


def test_every_declared_dependency_has_a_pin_that_it_allows():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = [Requirement(line) for line in (ROOT / "requirements.txt").read_text().splitlines()]
    for declared in map(Requirement, [*project["dependencies"], *project["optional-dependencies"]["test"]]):
        versions = [next(iter(pin.specifier)).version for pin in pins if pin.name == canonicalize_name(declared.name)]
        assert versions and all(version in declared.specifier for version in versions), f"{declared}: run `make pins`"

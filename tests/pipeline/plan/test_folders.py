import re

from hypothesis import given, settings
from hypothesis import strategies as st

from malariafit.pipeline.plan.folders import folder_names


def test_plain_names_are_their_own_folders():
    names = ["burundi", "NA", "Côte d’Ivoire", "a/b", "=SUM(A1)"]
    assert folder_names([(name,) for name in names]) == ["burundi", "NA", "Cote-d-Ivoire", "a-b", "SUM-A1"]


def test_a_plain_name_keeps_its_folder_beside_a_lookalike():
    plain, other = folder_names([("a-b",), ("a/b",)])
    assert plain == "a-b" != other


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.lists(st.text("aA-/.é 中{$", max_size=3), min_size=1, max_size=2).map(tuple), unique=True))
def test_folders_are_safe_and_never_shared(names):
    folders = folder_names(names)
    assert len({folder.lower() for folder in folders}) == len(names)
    assert all(re.fullmatch(r"\w[\w.-]*", folder, re.ASCII) for folder in folders)

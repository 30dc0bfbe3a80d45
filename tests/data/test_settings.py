import pytest

from malariafit.data.settings import Layout


@pytest.mark.parametrize(
    ("written", "meant"),
    [("test=RDT", {"test": "RDT"}), (["age=<=5", "sex=F", "sex=M"], {"age": "<=5", "sex": ["F", "M"]})],
)
def test_a_config_takes_where_as_messages_suggest_it(written, meant):
    assert Layout(where=written).where == meant


def test_where_without_a_column_is_refused():
    with pytest.raises(ValueError, match="where"):
        Layout(where="RDT")

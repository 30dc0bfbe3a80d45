import openpyxl
import pytest

from malariafit.data.reader import read_series
from malariafit.data.settings import DataSettings
from malariafit.errors import InputError
from malariafit.schema import check


@pytest.fixture
def write(tmp_path):
    """Writes a file from text whose rows are joined by " / ", from bytes, or from a workbook's sheets."""

    def write(content, name="cases.csv"):
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(tmp_path / name)
        else:
            raw = content if isinstance(content, bytes) else content.replace(" / ", "\n").encode()
            (tmp_path / name).write_bytes(raw)
        return name

    return write


@pytest.fixture
def readings(write, tmp_path):
    def readings(content=None, **given):
        cases = {} if content is None else {"cases": write(content)}
        return read_series(check(DataSettings, cases | given, "settings"), tmp_path)

    return readings


@pytest.fixture
def read(readings):
    def read(content=None, **given):
        (reading,) = readings(content, **given)
        return reading.series

    return read


@pytest.fixture
def refusal(readings):
    def refusal(content=None, **given):
        with pytest.raises(InputError) as caught:
            readings(content, **given)
        return str(caught.value)

    return refusal

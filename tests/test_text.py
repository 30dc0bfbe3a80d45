import pytest

from malariafit.errors import InputError
from malariafit.text import read_text, spreadsheet_safe, unguarded

WESTERN = "année;région;cas\n2015;Ségou;12\n2016;São Tomé;1\u00a0234\n2017;Nariño;7\n"


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252", "mac-roman", "cp850"],
)
def test_encodings(tmp_path, encoding):
    (tmp_path / "file").write_bytes(WESTERN.encode(encoding))
    assert read_text(tmp_path / "file")[0] == WESTERN


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman"])
@pytest.mark.parametrize(
    "text", ["name: Côte d’Ivoire", "Côte", "São Tomé", "Bolívar", "Zambézia", "ANNÉE", "Équateur", "Nariño", "1 – 2"]
)
def test_one_name_is_enough_to_tell_the_encoding(tmp_path, text, encoding):
    (tmp_path / "file").write_bytes(text.encode(encoding))
    assert read_text(tmp_path / "file")[0] == text


@pytest.mark.parametrize("text", ["l’eau", "d’Ivoire", "People’s Republic", "N’Djamena", "“quoted”"])
def test_windows_quotation_marks_are_not_taken_for_letters(tmp_path, text):
    (tmp_path / "file").write_bytes(text.encode("cp1252"))
    assert read_text(tmp_path / "file")[0] == text


def test_a_named_encoding_is_used(tmp_path):
    (tmp_path / "file").write_bytes("год".encode("cp1251"))
    assert read_text(tmp_path / "file", "cp1251") == ("год", "cp1251")
    for encoding, said in (("utf-8", "line 1"), ("nonsense", "not an encoding")):
        with pytest.raises(InputError, match=said):
            read_text(tmp_path / "file", encoding)


def test_what_is_not_a_text_file(tmp_path):
    (tmp_path / "binary").write_bytes(bytes(range(256)) * 4)
    for name, said in (("binary", "not a text file"), ("absent", "no such file"), ("", "folder")):
        with pytest.raises(InputError, match=said):
            read_text(tmp_path / name)


@pytest.mark.parametrize("text", ["=SUM(A1)", "+1", "-x", "@a", " =1", "\tx", "'=1"])
def test_formulas_are_guarded_reversibly(text):
    assert spreadsheet_safe(text) == f"'{text}"
    assert unguarded(spreadsheet_safe(text)) == text


@pytest.mark.parametrize("text", ["Côte d’Ivoire", "'s-Hertogenbosch", "a=b", ""])
def test_other_text_is_left_alone(text):
    assert spreadsheet_safe(text) == unguarded(text) == text

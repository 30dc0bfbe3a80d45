import pytest

from malariafit.errors import InputError
from malariafit.yaml_file import MAX_BYTES, read_yaml


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "a.yaml").write_bytes(text.encode(encoding))
        return read_yaml(tmp_path / "a.yaml", "a.yaml")

    return read


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("1e-3", 0.001),
        ("-.5", -0.5),
        ("12", 12),
        ("TRUE", True),
        ("~", None),
        ("'12'", "12"),
        *((text, text) for text in ("NO", "on", "NA", "010", "2020-01-02", "1:30", "1_000", ".nan")),
    ],
)
def test_values_are_what_they_look_like(read, written, value):
    found = read(f"key: {written}")["key"]
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_ending(read, encoding, ending):
    assert read(f"place:{ending}\u00a0 name: Sénégal{ending}", encoding) == {"place": {"name": "Sénégal"}}


def test_a_code_fence_copied_with_an_example_is_ignored(read):
    assert read("```yaml\r\na: 1\r\n```\r\n") == {"a": 1}


def test_anchors_and_merges(read):
    assert read("a: &base {x: 1, y: 2}\nb: {<<: *base, y: 3}")["b"] == {"x": 1, "y": 3}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3", 'a.yaml, line 3: "a" is given twice'),
        ("a: {rate: max(x, y)}", "Put a formula that has commas in quotes"),
        ("a: {median: 1,5}", "write numbers as 1500.5"),
        ("a:\n\tb: 1", "line 2: .* Use spaces"),
        ("a: [1", "not valid YAML"),
        ("a: !!python/name:os.getcwd", "tags"),
        ("a: *b", 'no "&b"'),
        ("a: 1\n---\nb: 2", "several YAML documents"),
        ("", "has none"),
        ("- 1", "has none"),
        pytest.param("a: " + "[" * 5000, "over the limit of 20 levels", id="deep"),
        pytest.param("#" * (MAX_BYTES + 1), "over the limit", id="long"),
        pytest.param(
            "k0: &k0 [1]\n" + "".join(f"k{i + 1}: &k{i + 1} [*k{i}, *k{i}, *k{i}]\n" for i in range(30)),
            "over the limit",
            id="aliases that multiply",
        ),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(("name", "encoding"), [("Дусо Рубеве", "cp1251"), ("云南省边境地区", "gbk")])
def test_a_code_page_of_another_script_is_refused_and_not_guessed(tmp_path, name, encoding):
    (tmp_path / "own.yaml").write_bytes(f"seed: 7\nreport: light\nname: {name}\n".encode(encoding))
    with pytest.raises(InputError, match="as UTF-8"):
        read_yaml(tmp_path / "own.yaml", "own.yaml")


def test_escaped_halves_of_a_character(read):
    assert read(r'name: "\ud83e\udd9f"') == {"name": "🦟"}
    with pytest.raises(InputError, match="half a character"):
        read(r'"\ud800": 1')


def test_an_escaped_null_character_is_refused(read):
    with pytest.raises(InputError, match="null character"):
        read(r'cases: "data\0.csv"')

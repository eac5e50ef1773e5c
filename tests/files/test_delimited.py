import pytest

from tests.workbooks import PAPER, facts, lanes_of, network_of
from transcenter import InputError, read

SHEET = "Costs, by road;;;\n;{};B;Supply\nP;{};2;9\nDemand;1;2;\n"


def saved(tmp_path, text, encoding="utf-8"):
    (tmp_path / "model.csv").write_bytes(text.encode(encoding))
    return tmp_path / "model.csv"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *[
            ("Київ", each)
            for each in (
                "utf-8",
                "utf-8-sig",
                "utf-16",
                "utf-16-le",
                "utf-16-be",
                "utf-32",
                "cp1251",
            )
        ],
        ("Склад №1", "cp1251"),
        ("С1", "cp1251"),
        ("Köln", "cp1252"),
        ("Évry Süd", "cp1252"),
    ],
)
def test_names_come_out_right_in_any_encoding(tmp_path, name, encoding):
    assert read(saved(tmp_path, SHEET.format(name, 1), encoding)).consumers.names == (name, "B")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0,75", 0.75),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1\u00a0234", 1234),
        ("1'234.5", 1234.5),
        ("1,23,456.5", 123456.5),
        ("€ 3,5", 3.5),
        ("-$2", -2),
        ("($2.50)", -2.5),
        ("−4 грн", -4),
        ("1,5E+03", 1500),
        ("１２．５", 12.5),
    ],
)
@pytest.mark.parametrize("separator", [";", "\t"])
def test_numbers_are_read_as_people_write_them(tmp_path, text, value, separator):
    network = read(saved(tmp_path, SHEET.format("A", text).replace(";", separator)))
    assert lanes_of(network)["P", "A"] == value


def test_an_ambiguous_number_follows_the_others_or_is_refused(tmp_path):
    text = SHEET.format("A", "1.250")
    with pytest.raises(InputError, match=r"cell B3.*decimal mark or a thousands separator"):
        read(saved(tmp_path, text))
    for other, value in (("2,5", 1250), ("2.5", 1.25)):
        assert (
            lanes_of(read(saved(tmp_path, text.replace(";2;9", f";{other};9"))))["P", "A"] == value
        )


def folder(tmp_path, separator=",", **changes):
    for name, text in (PAPER | changes).items():
        (tmp_path / f"{name}.csv").write_text(text.replace("|", separator), encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_folder_holds_one_table_in_each_file(tmp_path, separator):
    assert facts(read(folder(tmp_path, separator))) == facts(network_of(PAPER))


@pytest.mark.parametrize(
    ("suppliers", "expected"),
    [
        ("Name|Supply\nNorth|1,200\nSouth|30", "cell C2: This row has more values than the header"),
        ('Name|Supply\n"North|20\nSouth|30\n', "cell A2: A quotation mark"),
        ("Name|Supply\nNorth|#N/A\nSouth|30", "cell B2: Supply is the error #N/A"),
    ],
)
def test_a_broken_row_is_refused(tmp_path, suppliers, expected):
    with pytest.raises(InputError, match=expected):
        read(folder(tmp_path, Suppliers=suppliers))


def test_one_foreign_byte_does_not_turn_unicode_into_a_code_page(tmp_path):
    path = saved(tmp_path, SHEET.format("Київ", 1))
    path.write_bytes(path.read_bytes().replace(b"P;", b"\xc9;"))
    with pytest.raises(InputError, match="Line 3 of"):
        read(path)


def test_a_file_of_one_column_takes_the_separator_of_its_folder(tmp_path):
    tables = {name: text.replace("K1", "Portland, OR") for name, text in PAPER.items()}
    path = folder(tmp_path, ";", **tables, Centers="Name\nPortland, OR\nK2\nK3")
    assert read(path).centers.names == ("Portland, OR", "K2", "K3")


def test_a_table_with_commas_under_a_title_keeps_them_in_a_folder_with_semicolons(tmp_path):
    folder(tmp_path, ";")
    table = "Exported on Monday\nName,Supply,Unit cost\nNorth,20,1\nSouth,30,2\n"
    (tmp_path / "Suppliers.csv").write_text(table, encoding="utf-8")
    assert read(tmp_path).suppliers.unit_cost.tolist() == [1, 2]

"""The example's tables, saved in the ways people save them, all give the clean files' problem."""

import csv
import io
import unicodedata

import pytest

import lrp_rs

OPTIONS = {"vehicle_capacity": 1200, "speed": "40 km/h"}
pytestmark = pytest.mark.filterwarnings("error", "ignore:.*(is not UTF-8|row of totals)")


@pytest.fixture(scope="module")
def clean():
    paths = (lrp_rs.instance_path(f"example/{name}.csv") for name in ("customers", "depots"))
    return lrp_rs.read_tables(*paths, **OPTIONS)


def numbers_as(spell):
    return lambda rows: [[spell(cell) if isinstance(cell, float) else cell for cell in row] for row in rows]


def grouped(separator, mark):
    return numbers_as(lambda value: f"{value:,.10g}".translate(str.maketrans(",.", separator + mark)))


def headers_as(spell):
    return lambda rows: [list(map(spell, rows[0])), *rows[1:]]


def with_units_row(rows):
    names, _, units = zip(*(header.rstrip(")").partition(" (") for header in rows[0]), strict=True)
    return [names, units, *rows[1:]]


def text(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


LAYOUTS = {
    "as they are": lambda rows: rows,
    "title rows": lambda rows: [["Customers"], ["Exported", "3 May, 10:30"], [], *rows],
    "blank rows": lambda rows: [line for row in rows for line in (row, [], [""] * 5)],
    "a blank first column": lambda rows: [["", *row] for row in rows],
    "an unnamed index": lambda rows: [[i - 1 if i else "", *row] for i, row in enumerate(rows)],
    "an id before the name": lambda rows: [[i or "ID", *row] for i, row in enumerate(rows)],
    "other columns": lambda rows: [[*r, 'a; b, "c"\nd' if i else "Notes", ""] for i, r in enumerate(rows)],
    "columns reversed": lambda rows: [row[::-1] for row in rows],
    "capitals": headers_as(str.upper),
    "snake case": headers_as(lambda h: h.lower().replace(" ", "_").replace("(", "").replace(")", "")),
    "broken headers": headers_as(lambda header: f" {header} ".replace(" (", "\n(")),
    "a row of units": with_units_row,
    "the header again": lambda rows: [*rows[:3], rows[0], *rows[3:]],
    "totals": lambda rows: [*rows, ["Total", "", "", *(sum(row[i] for row in rows[1:]) for i in (3, 4))]],
    "numbers as padded text": numbers_as(lambda value: f" {value}\u00a0"),
    "numbers behind apostrophes": numbers_as(lambda value: f"'{value}"),
    "exponents": numbers_as(lambda value: f"{value:.9E}"),
    "thousands with commas": grouped(",", "."),
    "thousands with points": grouped(".", ","),
    "thousands with spaces": grouped("\u202f", ","),
    "thousands with apostrophes": grouped("’", "."),
    "typographic minus": numbers_as(lambda value: str(value).replace("-", "−")),
    "currency": lambda rows: [rows[0], *([*r[:3], f"€ {r[3]:.2f}", r[4]] for r in rows[1:])],
}
SAVES = {
    "byte-order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "UTF-16 with tabs": lambda rows: text(rows, delimiter="\t").encode("utf-16"),
    "UTF-16 without a mark": lambda rows: text(rows).encode("utf-16-le"),
    "UTF-32": lambda rows: text(rows).encode("utf-32"),
    "Windows code page": lambda rows: text(rows).encode("cp1252"),
    "DOS code page": lambda rows: text(rows).encode("cp850"),
    "old Mac": lambda rows: text(rows, lineterminator="\r").encode("mac_roman"),
    "doubled carriage returns": lambda rows: text(rows, lineterminator="\r\r\n"),
    "no last line end": lambda rows: text(rows).rstrip(),
    "accents apart": lambda rows: unicodedata.normalize("NFD", text(rows)),
    "all quoted and spaced": lambda rows: text(rows, quoting=csv.QUOTE_ALL).replace('","', '" , "'),
    "bars": lambda rows: text(rows, delimiter="|"),
    "declared delimiter": lambda rows: "sep=;\n" + text(rows, delimiter=";"),
    "European": lambda rows: text(grouped(".", ",")(rows), delimiter=";").encode("cp1252"),
}


@pytest.mark.parametrize("save", SAVES)
def test_ways_of_saving(example_rows, clean, write, save):
    paths = [write(SAVES[save](rows), name) for name, rows in example_rows.items()]
    assert lrp_rs.read_tables(*paths, **OPTIONS) == clean


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_in_text(example_rows, clean, write, layout):
    for delimiter in ",\t":
        paths = [write(text(LAYOUTS[layout](r), delimiter=delimiter), n) for n, r in example_rows.items()]
        assert lrp_rs.read_tables(*paths, **OPTIONS) == clean


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_in_a_workbook(example_rows, clean, write_workbook, layout):
    path = write_workbook({name: LAYOUTS[layout](rows) for name, rows in example_rows.items()})
    assert lrp_rs.read_tables(path, **OPTIONS) == clean


def test_the_clean_problem_holds_the_files_values(example_rows, clean):
    customers, depots = example_rows["customers"][1:], example_rows["depots"][1:]
    assert list(clean.names) == [row[0] for row in depots + customers]
    assert clean.coordinates.tolist() == [[row[2], row[1]] for row in depots + customers]
    assert [*zip(clean.demand, clean.service_time, strict=True)] == [(r[3], r[4]) for r in customers]
    assert [*zip(clean.opening_cost, clean.depot_capacity, strict=True)] == [(r[3], r[4]) for r in depots]
    assert (clean.geographic, clean.distance_unit, clean.time_unit) == (True, "km", "min")


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_data_frames(clean, library):
    read_csv = pytest.importorskip(library).read_csv
    frames = [read_csv(lrp_rs.instance_path(f"example/{name}.csv")) for name in ("customers", "depots")]
    assert lrp_rs.read_tables(*frames, **OPTIONS) == clean
    if library == "pandas":
        assert lrp_rs.read_tables(*(frame.set_index("Name") for frame in frames), **OPTIONS) == clean


def test_sheets_are_found_by_content_or_named(example_rows, clean, write_workbook):
    sheets = {"Notes": [["Read me"]], "Sheet1": example_rows["depots"], "Sheet2": example_rows["customers"]}
    assert lrp_rs.read_tables(write_workbook(sheets), **OPTIONS) == clean
    path = write_workbook(sheets | {"Last year": example_rows["customers"][:3]})
    with pytest.raises(lrp_rs.InputError, match=r"'Last year': both could be the customers.*--sheet"):
        lrp_rs.read_tables(path, **OPTIONS)
    assert lrp_rs.read_tables(path, path, sheets={"customers": "sheet2"}, **OPTIONS) == clean
    with pytest.raises(lrp_rs.InputError, match="no sheet is named 'Nope'"):
        lrp_rs.read_tables(path, sheets={"customers": "Nope"}, **OPTIONS)


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["Müller Straße", "Ærø Café", "São João", "L’Œuf d’or", "Nº 5 – €uro"], "cp1252"),
        (["Łódź", "Białystok", "Świętokrzyska", "Częstochowa", "Dąbrowa Górnicza"], "cp1250"),
        (["Москва", "Нижний Новгород", "Магазин продуктов", "Аптека на углу"], "cp1251"),
        (["Αθήνα", "Θεσσαλονίκη", "Φούρνος της γειτονιάς"], "cp1253"),
        (["東京の本店", "大阪スーパーマーケット", "さくら商店"], "cp932"),
    ],
)
def test_code_pages_are_guessed_aloud(read_customers, names, encoding):
    table = text([["name", "x", "y", "demand"], *([name, 1, 2, 3] for name in names)]).encode(encoding)
    with pytest.warns(lrp_rs.InputWarning, match=f"read as {encoding}"):
        assert list(read_customers(table).names[1:]) == names
    assert list(read_customers(table, encoding=encoding).names[1:]) == names


@pytest.mark.parametrize(("delimiter", "inner"), [(",", "|"), (";", ","), ("\t", ";")])
def test_long_lists_in_a_cell_do_not_decide_the_delimiter(read_customers, delimiter, inner):
    rows = [["x", "y", "parcel codes", "demand"], *([1, 2, inner.join(["71"] * n), n] for n in (9, 14))]
    assert read_customers("\n".join(delimiter.join(map(str, row)) for row in rows)).demand.tolist() == [9, 14]


def test_a_stray_byte_in_utf8_is_not_passed_in_silence(read_customers):
    mixed = "name,x,y,demand\nCrème brûlée,1,2,3\n".encode() + b"Caf\xe9,1,2,3\n"
    with pytest.warns(lrp_rs.InputWarning, match="is not UTF-8 and was read as"):
        read_customers(mixed)
    with pytest.raises(lrp_rs.InputError, match="line 3: not utf-8"):
        read_customers(mixed, encoding="utf-8")

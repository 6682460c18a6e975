"""What XLSX, XLS and ODS can hold beyond plain values: times, errors, merged cells and hidden rows."""

import datetime as dt
import io
import zipfile
from math import inf
from xml.sax.saxutils import escape

import pytest

import lrp_rs

pytestmark = pytest.mark.filterwarnings("error")

DEPOT = {"x": [0], "y": [0], "cost": [1]}
EPOCH = dt.datetime(1899, 12, 30)


def as_xlsx(rows, merges, hidden):
    import xlsxwriter

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        book.add_worksheet("Old").write(0, 0, "x")
        sheet = book.add_worksheet("Customers")
        for top, left, bottom, right in merges:
            sheet.merge_range(top, left, bottom, right, None)
        for r, c, value in cells(rows):
            if isinstance(value, dt.timedelta | dt.datetime):
                shown = "h:mm" if isinstance(value, dt.timedelta) else "yyyy-mm-dd hh:mm"
                sheet.write_number(r, c, serial(value), book.add_format({"num_format": shown}))
            elif value == "#DIV/0!":
                sheet.write_formula(r, c, "=1/0", None, value)
            else:
                sheet.write(r, c, value)
        for row in hidden:
            sheet.set_row(row, options={"hidden": True})
    return out.getvalue()


def as_xls(rows, merges, hidden):
    xlwt = pytest.importorskip("xlwt")
    book = xlwt.Workbook()
    sheet = book.add_sheet("Customers", cell_overwrite_ok=True)
    for top, left, bottom, right in merges:
        sheet.merge(top, bottom, left, right)
    for r, c, value in cells(rows):
        if isinstance(value, dt.timedelta | dt.datetime):
            sheet.write(r, c, serial(value), xlwt.easyxf(num_format_str="h:mm"))
        elif value == "#DIV/0!":
            sheet.row(r).set_cell_error(c, value)
        else:
            sheet.write(r, c, value)
    for row in hidden:
        sheet.row(row).hidden = True
    book.save(out := io.BytesIO())
    return out.getvalue()


def as_ods(rows, merges, hidden):
    spans = {(top, left): (bottom - top + 1, right - left + 1) for top, left, bottom, right in merges}

    def cell(r, c, value):
        span = 'table:number-rows-spanned="{}" table:number-columns-spanned="{}"'.format(
            *spans.get((r, c), (1, 1))
        )
        if isinstance(value, dt.timedelta):
            kind = 'office:value-type="time" office:time-value="PT{}H{}M00S"'.format(
                *divmod(value // dt.timedelta(minutes=1), 60)
            )
        elif isinstance(value, dt.datetime):
            kind = f'office:value-type="date" office:date-value="{value.isoformat()}"'
        elif value == "#DIV/0!":
            kind = 'table:formula="of:=1/0" office:value-type="string" office:string-value=""'
        elif isinstance(value, int | float):
            kind = f'office:value-type="float" office:value="{value}"'
        else:
            kind = 'office:value-type="string"'
        note = "<office:annotation><text:p>A comment</text:p></office:annotation>"
        text = "" if value is None else f"<text:p>{escape(str(value)).replace(' ', '<text:s/>')}</text:p>"
        return f"<table:table-cell {span} {kind}>{note}{text}</table:table-cell>"

    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    body = "".join(
        f'<table:table-row table:visibility="{"filter" if r in hidden else "visible"}">'
        + "".join(cell(r, c, value) for c, value in enumerate(row))
        + f"{padding}</table:table-row>"
        for r, row in enumerate(rows)
    )
    return ods(f'{body}<table:table-row table:number-rows-repeated="1048000">{padding}</table:table-row>')


def ods(rows):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        table = f'<table:table table:name="Customers">{rows}</table:table>'
        archive.writestr("content.xml", f"<office:document-content>{table}</office:document-content>")
    return out.getvalue()


def cells(rows):
    return [(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row) if value is not None]


def serial(value):
    return (value - EPOCH if isinstance(value, dt.datetime) else value) / dt.timedelta(days=1)


def hours(count):
    return dt.timedelta(hours=count)


@pytest.fixture(params=[as_xlsx, as_xls, as_ods])
def read(request, write):
    def read_rows(rows, merges=(), hidden=(), **options):
        path = write(request.param(rows, merges, hidden), "book")
        return lrp_rs.read_tables(path, DEPOT, vehicle_capacity=99, speed=1, **options)

    return read_rows


def test_values_and_times_past_midnight(read):
    rows = [
        ["Name", "x", "y", "Qty", "Earliest", "Latest"],
        ["Café & Co", 1.125, 2, 3, hours(23.5), hours(25.25)],
    ]
    problem = read([[], ["Title"], *rows, ["007", 1, 2, 3, None, hours(24)]])
    assert (problem.names[1:], problem.coordinates[1].tolist()) == (("Café & Co", "007"), [1.125, 2])
    assert (problem.time_windows[1:].tolist(), problem.start_date) == ([[1410, 1515], [0, 1440]], None)


@pytest.mark.parametrize("stored", [lambda moment: moment, serial])
def test_dates_with_a_format_or_as_bare_numbers(read, stored):
    day = dt.datetime(2026, 3, 14)
    problem = read(
        [["x", "y", "Qty", "Opens", "Closes"], [1, 2, 3, stored(day + hours(8)), stored(day + hours(26))]]
    )
    assert (problem.time_windows[1].tolist(), problem.start_date) == ([480, 1560], "2026-03-14")


def test_minutes_and_seconds(read):
    header = ["x", "y", "Qty", "Unloading [mm:ss]"]
    assert read([header, [1, 2, 3, dt.timedelta(minutes=9)], [1, 2, 3, "75:30"]]).service_time.tolist() == [
        9,
        75.5,
    ]
    with pytest.raises(lrp_rs.InputError, match="stored as hours and minutes"):
        read([header, [1, 2, 3, hours(7.5)]])


def test_an_error_is_no_empty_cell(read):
    rows = [
        ["x", "y", "Qty", "Notes", "Deadline"],
        [1, 2, 3, "#DIV/0!", hours(9)],
        [1, 2, 3, None, "#DIV/0!"],
    ]
    with pytest.raises(lrp_rs.InputError, match=r"^[^\n]*row 3, column 'Deadline': .* the error #DIV/0!$"):
        read(rows)


def test_a_merged_cell_holds_for_its_rows_unless_it_is_an_amount(read):
    rows = [["x", "y", "Qty", "Hours"], [1, 2, 3, "8:00-9:00"], [4, 5, 6, None], [7, 8, 9, None]]
    assert read(rows, [(1, 3, 2, 3)]).time_windows[1:].tolist() == [[480, 540], [480, 540], [0, inf]]
    rows[2][2] = None
    with pytest.raises(lrp_rs.InputError, match="row 3, column 'Qty': the cell is merged"):
        read(rows, [(1, 2, 2, 2)])


def test_a_header_of_two_rows(read):
    rows = [
        ["Place", None, "Qty", "Time window", None],
        ["x", "y", None, "from", "to"],
        [1, 2, 3, "8:00", "9:00"],
    ]
    problem = read(rows, [(0, 0, 0, 1), (0, 2, 1, 2), (0, 3, 0, 4)])
    assert (problem.demand.tolist(), problem.time_windows[1].tolist()) == ([3], [480, 540])


def test_hidden_rows_are_a_doubt_until_told(read):
    rows = [["x", "y", "Qty"], [1, 2, 3], [1, 2, 4], [1, 2, 5]]
    with pytest.raises(lrp_rs.InputError, match=r"1 hidden .* row 3.*--hidden-rows"):
        read(rows, hidden=[2])
    assert read(rows, hidden=[2], hidden_rows="keep").demand.tolist() == [3, 4, 5]
    assert read(rows, hidden=[2], hidden_rows="skip").demand.tolist() == [3, 5]


@pytest.mark.parametrize("save", [as_xls, as_ods])
def test_a_triangle_has_rows_of_unequal_length(write, save):
    path = write(save([["km", "Yard", "Mill"], ["Yard", 0], ["Mill", 7, 0]], (), ()), "book")
    tables = {"name": ["Mill"], "demand": [1]}, {"name": ["Yard"], "cost": [1]}
    problem = lrp_rs.read_tables(*tables, distance=path, vehicle_capacity=9, speed="50")
    assert problem.distance.tolist() == [[0, 7], [7, 0]]


def test_a_csv_file_in_the_first_column(read):
    assert read([["x;y;Qty"], ["1,5;2;3"], ["4;5;6"]]).coordinates[1:].tolist() == [[1.5, 2], [4, 5]]


def test_a_formula_that_was_never_calculated(write_workbook):
    path = write_workbook({"Customers": [["x", "y", "Qty", "Latest"], [1, 2, 3, "=TIME(9,0,0)"]]})
    with pytest.raises(lrp_rs.InputError, match=r"row 2, column 'Latest': .* without a result"):
        lrp_rs.read_tables(path, DEPOT, vehicle_capacity=9)


@pytest.mark.parametrize("repeated", [(10**6, 10**4), (1, 10**12), (10**12, 1)])
def test_repeats_in_ods_are_limited(write, repeated):
    row = (
        '<table:table-row table:number-rows-repeated="{}">'
        '<table:table-cell table:number-columns-repeated="{}">'
        "<text:p>x</text:p></table:table-cell></table:table-row>"
    )
    with pytest.raises(lrp_rs.InputError, match="over the limit of 10,000,000 cells"):
        lrp_rs.read_tables(write(ods(row.format(*repeated))), DEPOT, vehicle_capacity=9)


def test_a_damaged_xls_file(write):
    with pytest.raises(lrp_rs.InputError, match="not a readable XLS workbook"):
        lrp_rs.read_tables(write(as_xls([["x"]], (), ())[:1500]), DEPOT, vehicle_capacity=9)

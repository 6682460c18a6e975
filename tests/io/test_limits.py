"""Absurd sizes are refused before they cost memory."""

import io
import json
import zipfile

import numpy as np

from lrp_rs._base.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

READ_UNDER_CAP = """
import json, sys
import lrp_rs

site = {"x": [0], "y": [0], "cost": [1], "demand": [1]}
readers = {
    "read": lrp_rs.read,
    "front": lrp_rs.load_front,
    "table": lambda path: lrp_rs.read_tables(path, site, vehicle_capacity=1),
    "matrix": lambda path: lrp_rs.read_tables(site, site, distance=path, vehicle_capacity=1),
}
for reader, path in json.loads(sys.argv[1]):
    try:
        print(readers[reader](path))
    except lrp_rs.InputError as error:
        print(error)
"""


def with_part(book, name, chunks):
    """The workbook's bytes with one part replaced or added."""
    out = io.BytesIO()
    with (
        zipfile.ZipFile(book) as old,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for other in set(old.namelist()) - {name}:
            new.writestr(other, old.read(other))
        with new.open(name, "w") as part:
            part.writelines(chunks)
    return out.getvalue()


def workbook_cases(book, write):
    sheet, strings = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"

    def cells(xml):
        return [f"<worksheet><sheetData><row>{xml}</row></sheetData></worksheet>".encode()]

    corners = cells('<c r="A1"><v>1</v></c><c r="XFD1048576"><v>1</v></c>')
    long_string = write(with_part(book, strings, [b"<sst><si><t>", b"a" * 10**6, b"</t></si></sst>"]), "long")
    return [
        (with_part(book, sheet, [b" " * 2**20] * (MAX_UNPACKED_BYTES // 2**20 + 1)), "unpacks to over"),
        (with_part(book, sheet, corners), "spans 1,048,576 rows by 16,384 columns"),
        (with_part(book, strings, [b'<sst uniqueCount="4000000000"/>']), "more strings than it holds"),
        (with_part(long_string, sheet, cells('<c t="s"><v>0</v></c>' * 2000)), "unpacks to over"),
    ]


def test_absurd_sizes_are_refused_under_a_cap_of_one_gigabyte(write, write_workbook, run_in_one_gigabyte):
    huge_array = io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**9, 10**9)}
    np.lib.format.write_array_header_1_0(huge_array, header)
    explicit = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1\n"
    cases = [
        ("read", "1000000000\n5\n1 2\n", "line 1: the number of customers must be"),
        ("read", "1000000\n1000000\n1 2\n", "is it cut off?"),
        ("read", "DIMENSION: 1000000000\nNODE_COORD_SECTION\n1 0 0\n", "line 1: DIMENSION must be"),
        ("read", f"DIMENSION: 900000\n{explicit}", "rows at most"),
        ("read", f"DIMENSION: 12000\n{explicit}", "is the file cut off?"),
        ("read", "[" * 10**6, "nested more than"),
        ("front", '{"a":' * 40 + "1" + "}" * 40, "nested more than"),
        ("table", "x,y,demand" + "," * 10**7, "cells at most"),
        ("table", "x,y,demand" + ",a" * 9997 + "\n" + "1,2,3\n" * 10**4, "over the limit"),
        ("matrix", "0,1\n" * 10**5, "rows at most"),
        ("matrix", "0," * 11999 + "0\n" + "1\n" * 11999, "does not fit the 2 sites"),
        ("matrix", huge_array.getvalue(), "numbers that it claims"),
        *(("table", *case) for case in workbook_cases(write_workbook({"Customers": [["x"]]}), write)),
    ]
    jobs = [(reader, str(write(content, str(i)))) for i, (reader, content, _) in enumerate(cases)]
    expected = [message for *_, message in cases]
    with write("", "sparse").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    for reader in ("read", "front", "table", "matrix"):
        jobs.append((reader, file.name))
        expected.append("the file is over the limit")
    for line, message in zip(run_in_one_gigabyte(READ_UNDER_CAP, json.dumps(jobs)), expected, strict=True):
        assert message in line

"""Square sheets among notes and further labels, matched by any name or number, and triangles."""

import datetime as dt
import random
from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_rs import InputError

pytestmark = pytest.mark.filterwarnings("error")
THREE = {"name": ["Yard", "Abbey", "Brook"]}
FOUR = {"name": ["Yard", "Abbey", "Brook", "Cross"]}
ARCS = [[0, 11, 12], [21, 0, 23], [31, 32, 0]]
BOTH_WAYS = [[0, 11, 12, 13], [11, 0, 23, 24], [12, 23, 0, 34], [13, 24, 34, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "km,Remark,Yard,Abbey,Brook|Yard,gate 2,0,11,12|Abbey,,21,0,23|Brook,ring first,31,32,0",
        ",Yard,Checked,Abbey,Brook|Yard,0,yes,11,12|Abbey,21,3 May,0,23|Brook,31,,32,0",
        ",Yard,Abbey,Brook|Yard,0,11,12,toll road|Abbey,21,0,23|Brook,31,32,0||Source: the depot's own logs",
        ",Yard,Abbey,Brook,Total|Yard,0,11,12,23|Abbey,21,0,23,44|Brook,31,32,0,63|Total,52,43,35,130",
        ",,1,2,3|,,Brook,Yard,Abbey|1,Brook,0,31,32|2,Yard,12,0,11|3,Abbey,23,21,0",
        ",,,To,,|,,,Yard,Abbey,Brook|,,Post code,LE1,LE2,LE3|From,Yard,LE1,0,11,12|,Abbey,LE2,21,0,23"
        "|,Brook,LE3,31,32,0",
        "From,To,Yard,Abbey,Brook|Yard,,0,11,12|Abbey,,21,0,23|Brook,,31,32,0",
        ",Yard,Abbey,Brook|Depots|Yard,same,11,12|Customers|Abbey,21,same,23|Brook,31,32,same",
        ",1,2,3,Notes|1,0,11,12,|2,21,0,23,ferry|3,31,32,0,|Measured in May",
        "0,11,12,from the yard|21,0,23,|31,32,0,",
        ",Yard,Abbey,Brook|Yard,0,11 km,12000 m|Abbey,21 km,0,23 km|Brook,31 km,32 km,0",
    ],
)
def test_notes_totals_and_further_labels_are_passed_over(read, text):
    assert read(text, THREE) == ARCS


def test_a_row_of_labels_states_no_unit(read):
    text = (
        ",,Mile End,Mile Oak,Miles Platting|,,Yard,Abbey,Brook|a,Yard,0,11,12|b,Abbey,21,0,23|c,Brook,31,32,0"
    )
    assert read(text, THREE, distance_unit="km") == ARCS


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        (["L’Étoile", "Rue d’Or", "Bar – Tabac"], ["L'Étoile", "Rue d`Or", "Bar - Tabac"]),
        (["Café Müller", "St. John's", "A&B"], ["CAFE MULLER", "St Johns", "A & B"]),
        (["007", "012", "300"], ["7.0", "12.0", "300.0"]),
    ],
)
def test_labels_match_however_they_were_typed(read, names, labels):
    a, b, c = labels
    assert read(f";{c};{a};{b}|{b};23;21;0|{a};12;0;11|{c};0;31;32", {"name": names}) == ARCS


@pytest.mark.parametrize("header", ["Stop no", "Matrix index", "Site code", "node_id"])
def test_numbers_that_the_tables_carry_give_the_order(read, header):
    assert read(",1,2,3|1,0,23,21|2,32,0,31|3,11,12,0", THREE | {header: [3, 1, 2]}) == ARCS


def test_running_numbers_opposite_names_follow_the_names_or_the_ids_as_the_diagonal_shows(read):
    sites = THREE | {"id": [3, 1, 2]}
    assert read(",1,2,3|Brook,0,31,32|Yard,12,0,11|Abbey,23,21,0", sites) == ARCS
    assert read(",1,2,3|Brook,32,0,31|Yard,11,12,0|Abbey,0,23,21", sites) == ARCS


def test_tables_that_each_count_from_one_do_not_name_the_rows(read):
    assert read(",1,2,3|1,0,11,12|2,21,0,23|3,31,32,0", THREE | {"id": [1, 1, 2]}) == ARCS
    assert read("0,1,2|1,0,2|2,1,0", THREE | {"id": [1, 1, 2]}) == [[0, 1, 2], [1, 0, 2], [2, 1, 0]]
    with pytest.raises(InputError, match="'5' is the number of both a depot and a customer"):
        read(",5,8|5,0,1|8,1,0", THREE | {"id": [5, 5, 8]})


def test_a_lone_depot_without_a_number_has_the_spare_one(read):
    assert read(",0,1,2|0,0,12,11|1,31,0,32|2,21,23,0", THREE | {"id": ["", 2, 1]}) == ARCS


def test_numbers_that_may_mean_two_things_are_a_doubt(read):
    text, sites = ",0,1,2|0,0,11,12|1,21,0,23|2,31,32,0", THREE | {"id": [3, 1, 2]}
    with pytest.raises(InputError, match=r"do not count from the same number.*numbered_from = 1"):
        read(text, sites)
    assert read(text, sites, accept=["order"]) == ARCS
    text, sites = ",7,8,9|7,0,11,12|8,21,0,23|9,31,32,0", {"name": ["7", "8", "9"], "id": [9, 7, 8]}
    with pytest.raises(InputError, match="fit two columns"):
        read(text, sites)
    assert read(text, sites, ignore=["id"]) == ARCS


def test_orders_at_one_address_share_its_row(read):
    text = ",Abbey,Yard|Abbey,99,21|Yard,11,99"
    assert read(text, {"name": ["Yard", "Abbey", "abbey"]}) == [[0, 11, 11], [21, 0, 0], [21, 0, 0]]
    apart = {"name": ["Yard", "Abbey", "Abbey"], "lat": [52, 52.05, 52.1], "lon": [4, 4, 4]}
    with pytest.raises(InputError, match="'Abbey' occurs more than once in the tables, at different places"):
        read(text, apart)


def test_a_failed_formula_among_the_labels_is_mended_only_from_the_other_side(read):
    assert read(",Yard,Abbey,Brook|Yard,0,11,12|#REF!,21,0,23|Brook,31,32,0", THREE) == ARCS
    with pytest.raises(InputError, match="no label for 'Abbey'; no site is named '#REF!'"):
        read(",Yard,Abbey,Brook|#REF!,21,0,23|Yard,0,11,12|Brook,31,32,0", THREE)
    with pytest.raises(InputError, match="row 3, column 4: '#DIV/0!'"):
        read(",Yard,Abbey,Brook|Yard,0,11,12|Abbey,21,0,#DIV/0!|Brook,31,32,0", THREE)


def test_times_may_be_written_as_on_a_clock(read, write_workbook):
    assert read("0:00,0:11,0:12|0:21,0:00,0:23:00|0:31,0:32,-", THREE, kind="travel_time") == ARCS
    text = "mm:ss,Yard,Abbey,Brook|Yard,0,11:00,12:00|Abbey,21:00,0,23:00|Brook,31:00,32:00,0"
    assert read(text, THREE, kind="travel_time") == ARCS
    rows = [
        [name, *(dt.time(0, minutes) for minutes in row)]
        for name, row in zip(THREE["name"], ARCS, strict=True)
    ]
    assert read(write_workbook({"Times": [[None, *THREE["name"]], *rows]}), THREE, kind="travel_time") == ARCS


@pytest.mark.parametrize(
    "matrix",
    [
        ",Yard,Abbey,Brook,Cross|Yard,0,11,12,13|Abbey,,0,23,24|Brook,,,0,34|Cross,,,,0",
        ",Cross,Yard,Brook,Abbey|Cross,-,13,34,24|Yard,-,-,12,11|Brook,-,-,-,23|Abbey,-,-,-,-",
        ",Yard,Abbey,Brook,Cross|Yard,0|Abbey,11,0|Brook,12,23,0|Cross,13,24,34,0",
        ",Yard,Abbey,Brook,Cross|Yard|Abbey,11|Brook,12,23|Cross,13,24,34",
        ",Yard,Abbey,Brook,Cross|Yard,0,11,12,13|Abbey,0,23,24|Brook,0,34|Cross,0",
        "km,Yard,Abbey,Brook|Abbey,11,,|Brook,12,23,|Cross,13,24,34",
        "km,Abbey,Brook,Cross|Yard,11,12,13|Abbey,,23,24|Brook,,,34",
        "Yard,0|Abbey,11,0|Brook,12,23,0|Cross,13,24,34,0",
        "Yard|11,Abbey|12,23,Brook|13,24,34,Cross",
        ",1,2,3,4|1,0|2,11,0|3,12,23,0|4,13,24,34,0",
        "0|11,0|12,23,0|13,24,34,0",
        "Road distances|11|12;23|13;24;34",
        "0,11,12,13|0,23,24|0,34|0",
        "0,11,12,13|,0,23,24|,,0,34|,,,0",
        "11\t12\t13|23\t24|34",
        "Yard,11,12,13|,Abbey,23,24|,,Brook,34|,,,Cross",
        ",Yard,Abbey,Brook,Cross|Yard,11,12,13,|Abbey,23,24,,|Brook,34,,,|Cross,,,,",
        ",Cross,Brook,Abbey,Yard|Yard,13,12,11,0|Abbey,24,23,0|Brook,34,0|Cross,0",
        "0,,,|11,0,,|12,23,0,|13,24,34,0",
        [[], [11], [12, 23], [13, 24, 34]],
        np.where(np.tri(4), BOTH_WAYS, np.nan),
    ],
)
def test_one_triangle_holds_both_ways_and_a_note_says_so(read, matrix):
    notes = []
    assert read(matrix, FOUR, on_note=notes.append) == BOTH_WAYS
    assert any("holds both ways" in note for note in notes)


def test_a_triangle_may_be_filled_with_zeros_but_a_gap_is_a_doubt(read):
    assert read(np.triu(BOTH_WAYS), FOUR) == BOTH_WAYS
    with pytest.raises(InputError, match="missing: 2, the first from 'Abbey' to 'Cross'"):
        read("0,,,|11,0,,|12,23,0,|13,,34,0", FOUR)


def test_one_way_streets_are_no_triangle(read):
    one_way = read("0,11,|,0,23|31,,0", THREE, accept=["missing-arcs"])
    assert one_way == [[0, 11, inf], [inf, 0, 23], [31, inf, 0]]
    assert read("0,11,12|inf,0,23|inf,inf,0", THREE)[2] == [inf, inf, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            ",Yard,Abbey,Brook|Yard,0,11,12|Abbey,21,0,23|Brook,31",
            "row 4: it has 2 cells where others have 4",
        ),
        (",Yard,Abbey|Abbey,21,0|Brook,,", "no row for 'Yard', and no column for 'Brook'"),
        (",Yard,Abbey,Notes|Yard,0,11,far|Abbey,21,0,", "no label for 'Brook'"),
        (
            ",Yard,Abbey,Brook|Yard,0,11,12|Abbey,21,0,9 min|Brook,31,32,0",
            "column 4: '9 min' is not a distance",
        ),
        (",Yard,Abbey,Brook|Yard,0,11,5,12|Abbey,21,0,23|Brook,31,32,0", "row 2: it has more numbers"),
        ("11|12,23|13,24,34", "cells where others have|does not fit"),
    ],
)
def test_faults_are_named_with_their_place(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, THREE)


@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_any_mix_of_these_forms_reads_back(read, seed):
    draw = random.Random(seed)
    size, spare = draw.randint(3, 9), draw.choice([0, 0, 2])
    names = [f"Site {chr(65 + site)}" for site in range(size + spare)]
    codes = draw.sample(range(draw.choice([size + spare, 9000])), size + spare)
    truth = np.array([[draw.randint(1, 40) * (a != b) for b in names] for a in names], dtype=float)
    down = draw.sample(range(len(names)), len(names))
    half, labels = draw.random() < 0.3, draw.choice([[names], [codes], [names, codes], [codes, names]])
    across = down if half or draw.random() < 0.5 else draw.sample(down, len(down))
    truth = np.maximum(truth, truth.T) if half else truth
    notes = ["Notes"] * draw.randint(0, 1)
    rows = [[""] * len(labels) + [side[site] for site in across] + notes for side in labels]
    for place, a in enumerate(down):
        cells = ["" if half and index > place else f"{truth[a, b]:g}" for index, b in enumerate(across)]
        rows.append([side[a] for side in labels] + cells + [draw.choice(["", "by ferry"]) for _ in notes])
    rows = [["Distances in May"]] * draw.randint(0, 1) + rows + [["From our own logs"]] * draw.randint(0, 1)
    delimiter = draw.choice(",;\t")
    text = "|".join(delimiter.join(map(str, row)) for row in rows)
    assert read(text, {"name": names[:size], "code": codes[:size]}) == truth[:size, :size].tolist()

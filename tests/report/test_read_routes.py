"""Sheets of routes as a planner types them."""

import pytest

import lrp_rs
from lrp_rs.report import read_routes

NAMES = ["North", "South", "Bakery", "007", "Inn", "Inn", "Café"]


@pytest.fixture
def read(tmp_path):
    problem = lrp_rs.Problem(
        demand=[1] * 5, opening_cost=[1, 1], vehicle_capacity=9, coordinates=[[0, 0]] * 7, names=NAMES
    )

    def read_text(text, encoding="utf-8"):
        (tmp_path / "today.csv").write_text(text.replace("|", "\n"), encoding=encoding)
        return read_routes(problem, tmp_path / "today.csv")

    read_text.problem = problem
    return read_text


@pytest.mark.parametrize(
    "text",
    [
        "vehicle,name|A,South|A,Bakery|A,007|B,North|B,Café|B,North",
        "Route;Customer;Depot|A;bakery;South|A;7;|B;CAFÉ;North",
        "Monday's routes||Name,Order,Vehicle|007,10,A|Café,1,B|Bakery,9,A|South,0,A|North,0,B",
        "Lorry,Store name,Warehouse,Seq|A,007,South,2|A,Bakery,South,1|B,Café,North,1",
        "Chofer,Camion,Client,Entrepot|x,A,Bakery,South|x,A,Repos,|x,A,007,|y,B,Café,North|,Total général,,",
        "vehicle,name|A,South|A,Bakery|A,7.0|B,North|B,Cafe\N{COMBINING ACUTE ACCENT}",
        "Vehicle,Name,Depot,Order,Sequence|A,007,South,1001,2|A,Bakery,South,1002,1|B,Café,North,1003,1",
        "vehicle,node|1,1|1,2|1,3|2,0|2,6|3,0",
        "vehicle,name,node|1,South,1|1,Bakery,6|1,007,3|2,North,0|2,Café,2",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_forms_of_one_sheet(read, text, encoding):
    assert read(text, encoding) == [[1, 2, 3], [0, 6]]


def test_a_workbook(read, tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in [("Vehicle", "Order", "Name"), (1, 0, "South"), (1, 2, 7), (1, 1, "Bakery")]:
        book.active.append(row)
    book.save(tmp_path / "today.xlsx")
    assert read_routes(read.problem, tmp_path / "today.xlsx") == [[1, 2, 3]]
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "today.xlsx")
    with pytest.warns(lrp_rs.InputWarning, match="Hidden rows are read like the others"):
        assert read_routes(read.problem, tmp_path / "today.xlsx") == [[1, 2, 3]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("vehicle,name|A,North|A,Bakkery", "row 3.*named 'Bakkery'; did you mean 'Bakery'"),
        ("vehicle,name|A,North|A,Inn", "row 3.*nodes 4 and 5"),
        ("vehicle,name|A,Bakery", "row 2.*no depot"),
        ("vehicle,name|A,North|A,Bakery|A,South", "more than one depot"),
        ("vehicle,name|A,North|A,Bakery|A,North|A,007", "row 4.*each trip"),
        ("vehicle,name|A,North|,Bakery", "row 3.*empty"),
        ("vehicle,order,name|A,0,North|A,0,Bakery", "row 3.*already"),
        ("vehicle,order,name|A,0,North|A,first,Bakery", "row 3.*'first'"),
        ("vehicle,node|A,0|A,7", "row 3.*no node '7'"),
        ("vehicle,name,depot|A,Bakery,Inn", "row 2.*no depots are named 'Inn'"),
        ("barge,name|A,North", "headers are 'barge', 'name'"),
        ("vehicle,name|A,North", "no customer"),
    ],
)
def test_faults_are_refused_with_their_place(read, text, message):
    with pytest.raises(lrp_rs.InputError, match=f"today.csv.*{message}"):
        read(text)


@pytest.fixture
def read_with(tmp_path):
    """A problem with ids beside its names. One customer is called Total, and one has the id 2."""

    def read_text(text, **keywords):
        problem = lrp_rs.Problem(
            demand=[1] * 5,
            opening_cost=[1, 1],
            vehicle_capacity=9,
            coordinates=[[0, 0]] * 7,
            names=["North", "South", "Bakery", "Total", "Inn", "Inn", "Café"],
            ids=["N", "S", "0101", "102", "103", "104", "2"],
            **keywords,
        )
        (tmp_path / "today.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        return read_routes(problem, tmp_path / "today.csv")

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        "vehicle,id|A,S|A,101|A,102|B,N|B,104",
        "Route,Customer,Depot|A,0101,S|A,102,S|B,104,North",
        "Driver Name,Customer No,Customer Name,Depot ID|A,101,Bakery,S|A,,Total,S|B,104,Inn,N",
        "Tour;Reihenfolge;Kundennummer;Lager|A;2;102;South|A;1;101;South|B;1;104;North|Summe;;;",
        "vehicle,name,id|A,South,|A,Bakery,|A,Total,|A,Total A,|B,North,|B,Inn,104|,Grand total:,",
        "vehicle,id,kg|A,S,|A,101,1|A,102,1|A Total,2,2|B,N,|B,104,1|B Total,,1|TOTAL,2,3",
        "vehicle,order,id|A,0,S|A,1,101|A,2,102|A,Subtotal,2|B,0,N|B,1,104",
        "day,vehicle,id|Mon,A,S|Mon,A,101|Mon,A,Lunch|Mon,A,102|Mon,B,N|Mon,B,104|Total,,2",
        "vehicle,id|Total 1,S|Total 1,101|Total 1,102|Total 2,N|Total 2,104",
    ],
)
def test_ids_and_rows_of_totals(read_with, text):
    assert read_with(text) == [[1, 2, 3], [0, 5]]


def test_what_only_looks_like_a_total_is_not_dropped(read_with):
    with pytest.raises(lrp_rs.InputError, match=r"row 3.*'Total Garage'"):
        read_with("vehicle,name|A,North|A,Total Garage")


def test_an_id_that_contradicts_its_name_is_refused(read_with):
    with pytest.raises(lrp_rs.InputError, match=r"row 3.*'103' is that of 'Inn', not of 'Bakery'"):
        read_with("vehicle,id,name|A,N,North|A,103,Bakery")


FLEET = [lrp_rs.VehicleType(name="Van", max_trips=2), lrp_rs.VehicleType(name="AB-12", depot=1)]


@pytest.mark.parametrize(
    "text",
    [
        "vehicle,vehicle type,id|A,van,N|A,,101|A,,N|A,,N|A,,102|A,,N|B,AB-12,104",
        "vehicle,type,id,depot|Van 7,fresh,101,N|Van 7,,Reload,|Van 7,dry,102,N|ab-12,dry,104,",
        "vehicle,kind,id,type|1,start,N,Van|1,stop,101,|1,break,,|1,reload,,|1,stop,102,|2,stop,104,AB-12",
    ],
)
def test_types_reloads_and_breaks(read_with, text):
    routes = read_with(text, fleet=FLEET)
    assert [(route.vehicle, route) for route in routes] == [(0, [0, 2, 0, 3]), (1, [1, 5])]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("vehicle,id|A,N|A,101", "row 2.*no type; name one of 'Van', 'AB-12'"),
        ("vehicle,vehicle type,id|A,Bus,N|A,Bus,101", "'Bus'; the fleet has 'Van', 'AB-12'"),
        ("vehicle,vehicle type,id|A,Van,N|A,AB-12,101", "more than one type"),
    ],
)
def test_a_route_without_one_type_is_refused(read_with, text, message):
    with pytest.raises(lrp_rs.InputError, match=message):
        read_with(text, fleet=FLEET)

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
        ("lorry,name|A,North", "headers are 'lorry', 'name'"),
        ("vehicle,name|A,North", "no customer"),
    ],
)
def test_faults_are_refused_with_their_place(read, text, message):
    with pytest.raises(lrp_rs.InputError, match=f"today.csv.*{message}"):
        read(text)

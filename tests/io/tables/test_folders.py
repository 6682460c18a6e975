"""Folders and workbooks of tables, and each kind of table in the ways that people save it."""

import csv
import datetime as dt
import io
import json
from itertools import permutations

import pytest

import lrp_rs

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*is not UTF-8")

DAY = dt.date(2026, 3, 14)
TABLES = {
    "customers": [
        ["Customer ID", "Name", "Latitude", "Longitude", "Skills"],
        ["C1", "Café Müller", 48.11, 11.1, "kühl"],
        ["C2", "Crêperie", 48.2, 11.21, ""],
        ["C3", "Kiln", 48.3, 11.3, ""],
    ],
    "depots": [["Name", "Latitude", "Longitude", "Opening cost"], ["Süd", 48.05, 11.02, 1250.5]],
    "orders": [
        ["Order ID", "Customer ID", "Date", "Weight (kg)", "Pallets", "Pickup (kg)", "Latest", "Skip cost"],
        ["O1", "C1", DAY, 1200.5, 2, 0, dt.time(14, 30), ""],
        ["O2", "C3", DAY, 80, 1, 7.5, dt.time(9), 35.5],
        ["O3", "C1", DAY, 19.5, 1, 0, dt.time(16), ""],
    ],
    "fleet": [
        ["Type", "Count", "Capacity (t)", "Capacity (pallets)", "Cost per km", "Shift start", "Skills"],
        ["Kühlwagen", 2, 3.5, 8, 0.45, dt.time(6, 30), "kühl"],
        ["Van", 4, 0.8, 3, 0.3, dt.time(7), ""],
    ],
    "locked_routes": [["Vehicle", "Order", "Name"], ["Kühlwagen", 1, "Café Müller"]],
}
NAMES = {
    "customers": "Customers",
    "depots": "Depots",
    "orders": "Orders",
    "fleet": "Vehicles",
    "locked_routes": "Locked routes",
}
OPTIONS = {"speed": "50 km/h"}


def save(folder, names=NAMES, *, spell=str, change=lambda rows: rows, encoding="utf-8", **dialect):
    for kind, name in names.items():
        out = io.StringIO()
        csv.writer(out, **dialect).writerows([[spell(cell) for cell in row] for row in change(TABLES[kind])])
        (folder / f"{name}.csv").write_bytes(out.getvalue().encode(encoding))
    return folder


@pytest.fixture(scope="module")
def clean():
    columns = {
        kind: dict(zip(rows[0], zip(*rows[1:], strict=True), strict=True)) for kind, rows in TABLES.items()
    }
    return lrp_rs.read_tables(**columns, **OPTIONS)


def test_the_clean_problem_holds_the_tables_values(clean):
    assert (clean.names, clean.demand.tolist()) == (("Süd", "Café Müller", "Kiln"), [[1220, 3], [80, 1]])
    assert [(kind.capacity, kind.shift[0]) for kind in clean.fleet] == [((3500, 8), 390), ((800, 3), 420)]
    assert (clean.time_windows[1:, 1].tolist(), clean.pickup[1, 0], clean.skip_cost[1]) == (
        [870, 540],
        7.5,
        35.5,
    )
    assert (clean.locked_routes, clean.allowed_vehicles[0].tolist()) == (((0, (0, 1)),), [True, False])


def spelling(number=str, date="%Y-%m-%d", time="%H:%M"):
    def spell(cell):
        if isinstance(cell, dt.date | dt.time):
            return cell.strftime(date if isinstance(cell, dt.date) else time)
        return number(cell) if isinstance(cell, float) else cell

    return spell


def european(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


SAVES = {
    "plain": {},
    "byte-order mark": {"encoding": "utf-8-sig"},
    "UTF-16 with tabs": {"encoding": "utf-16", "delimiter": "\t"},
    "German": {"encoding": "cp1252", "delimiter": ";", "spell": spelling(european, "%d.%m.%Y", "%H:%M Uhr")},
    "French": {"delimiter": ";", "spell": spelling(european, "%d/%m/%Y", "%Hh%M")},
    "American": {"spell": spelling("{:,}".format, "%m/%d/%y", "%I:%M %p"), "quoting": csv.QUOTE_ALL},
    "months in words": {"delimiter": "|", "spell": spelling(date="%d-%b-%Y")},
    "capital headers": {"change": lambda rows: [[cell.upper() for cell in rows[0]], *rows[1:]]},
    "small headers": {"change": lambda rows: [[c.lower().replace(" ", "_") for c in rows[0]], *rows[1:]]},
    "a title": {"change": lambda rows: [["Vehicles and orders"], ["Week", "11"], [], *rows]},
    "empty rows": {"change": lambda rows: [line for row in rows for line in (row, [], [""] * len(row))]},
    "padding": {"spell": lambda cell: f" {cell}\u00a0"},
    "rows in one cell": {
        "change": lambda rows: [[",".join(map(str, row))] for row in rows],
        "quoting": csv.QUOTE_ALL,
    },
}


@pytest.mark.parametrize("way", SAVES)
def test_ways_of_saving(tmp_path, clean, way):
    assert lrp_rs.read_folder(save(tmp_path, **SAVES[way]), **OPTIONS) == clean
    files = {kind: tmp_path / f"{name}.csv" for kind, name in NAMES.items()}
    assert lrp_rs.read_days(**files, **OPTIONS) == {"2026-03-14": clean.replace(start_date="2026-03-14")}


@pytest.mark.parametrize(
    "names",
    [
        ["Kundenliste", "Lager", "Aufträge KW11", "Fuhrpark", "Fixierte Touren"],
        ["locations", "candidate_sites", "deliveries", "trucks2026", "promised"],
        ["a", "b", "c", "d", "locked"],
    ],
)
def test_tables_are_told_by_name_or_by_columns(tmp_path, write_workbook, clean, names):
    names = dict(zip(TABLES, names, strict=True))
    folder = tmp_path / "plan"
    folder.mkdir()
    (folder / "notes.txt").write_text("Ring the depot first\n")
    (folder / "~$open.xlsx").write_bytes(b"\0")
    assert lrp_rs.read_folder(save(folder, names), **OPTIONS) == clean
    book = write_workbook(
        {"Read me": [["Ring the depot first"]]} | {names[k]: TABLES[k] for k in reversed(TABLES)}
    )
    assert lrp_rs.read_folder(book, **OPTIONS) == clean


SITES = "Name,Type,Demand,Cost\nMill,Shop,4,\nYard,Depot,,9\n"


@pytest.mark.parametrize(
    "matrices",
    [
        {
            "Entfernungen.csv": ",Mill,Yard\nMill,0,7\nYard,8,0\n",
            "Fahrzeiten.csv": ",Mill,Yard\nMill,0,9\nYard,10,0\n",
        },
        {"m1.csv": "min,Mill,Yard\nMill,0,9\nYard,10,0\n", "m2.csv": "km,Mill,Yard\nMill,0,7\nYard,8,0\n"},
        {"legs.csv": "From,To,km,Minutes\nMill,Yard,7,9\nYard,Mill,8,10\n"},
        {"table.json": '{"code":"Ok","distances":[[0,7000],[8000,0]],"durations":[[0,540],[600,0]]}'},
    ],
)
def test_matrices_are_found(tmp_path, write, matrices):
    for name, text in {"sites.csv": SITES, **matrices}.items():
        write(text, name)
    problem = lrp_rs.read_folder(tmp_path, vehicle_capacity=9)
    assert (problem.distance.tolist(), problem.travel_time.tolist()) == ([[0, 8], [7, 0]], [[0, 10], [9, 0]])


def test_orders_with_their_own_places_are_the_customers(tmp_path, write):
    write("Order,Customer,x,y,Qty\n1,Mill,1,1,4\n2,Mill,1,1,5\n", "orders.csv")
    write("Name,x,y,Cost\nYard,0,0,1\n", "hubs.csv")
    assert lrp_rs.read_folder(tmp_path, vehicle_capacity=9).demand.tolist() == [4, 5]


def test_rivals_are_refused_until_one_is_chosen(tmp_path, clean):
    save(tmp_path)
    save(tmp_path, {"fleet": "Vehicles (old)"})
    with pytest.raises(
        lrp_rs.InputError, match=r"\(old\).csv and .*Vehicles.csv: both could be the fleet.*--fleet"
    ):
        lrp_rs.read_folder(tmp_path, **OPTIONS)
    assert lrp_rs.read_folder(tmp_path, fleet=tmp_path / "Vehicles.csv", **OPTIONS) == clean


def test_a_table_that_is_left_out_is_a_doubt_until_it_is_ignored(tmp_path, write, clean):
    save(tmp_path)
    write("Name,Lat,Lon,Opening cost\nDock,48,11,5\n", "export.csv")
    write(",A,B\nA,0,1\nB,1,0\n", "matrix.csv")
    with pytest.raises(lrp_rs.InputError) as raised:
        lrp_rs.read_folder(tmp_path, **OPTIONS)
    _, first, second = str(raised.value).splitlines()
    assert "export.csv: it could hold more depots" in first
    assert "matrix.csv: it looks like a matrix" in second
    problem = lrp_rs.read_folder(tmp_path, ignore=["export", "matrix.csv"], **OPTIONS)
    assert (problem, "The table 'export' was not read." in problem.notes) == (clean, True)


def test_folders_without_a_problem(tmp_path, write):
    with pytest.raises(lrp_rs.InputError, match="plainly the customers: it has no table"):
        lrp_rs.read_folder(tmp_path)
    write(b"PK\x03\x04 cut off", "customers.xlsx")
    with pytest.raises(lrp_rs.InputError, match=r"customers\.xlsx: not a readable"):
        lrp_rs.read_folder(tmp_path)
    for number in range(200):
        write("", f"{number}.csv")
    with pytest.raises(lrp_rs.InputError, match="over the limit of 200"):
        lrp_rs.read_folder(tmp_path)


def test_a_list_of_legs_in_json_is_found(tmp_path):
    """On one line, it has more commas than a row of a CSV file may."""
    shops = [f"Shop {number}" for number in range(80)]
    (tmp_path / "customers.csv").write_text("Name,Demand\n" + "".join(f"{shop},1\n" for shop in shops))
    (tmp_path / "depots.csv").write_text("Name,Opening cost\nYard,1\n")
    legs = [{"from": a, "to": b, "distance km": 7} for a, b in permutations(["Yard", *shops], 2)]
    (tmp_path / "legs.json").write_text(json.dumps(legs))
    problem = lrp_rs.read_folder(tmp_path, vehicle_capacity=9, **OPTIONS)
    assert problem.distance[0].tolist() == [0, *[7] * 80]


def test_the_sheets_of_a_workbook_are_separate_tables(write_workbook):
    sheets = {
        "Customers": [["Name", "X", "Y", "Type"], ["Home Depot", 1, 2, "Warehouse"], ["Mill", 3, 4, "Shop"]],
        "Depots": [["Name", "X", "Y", "Opening cost"], ["Yard", 0, 0, 5]],
        "Orders": [["Customer", "Qty"], ["Home Depot", 1], ["Mill", 2]],
    }
    problem = lrp_rs.read_folder(write_workbook(sheets), vehicle_capacity=9)
    assert (problem.num_depots, list(problem.names)) == (1, ["Yard", "Home Depot", "Mill"])
    sheets["Orders"] = [["Customer", "Qty", "Opening cost"], ["Home Depot", 1, 7], ["Mill", 2, 8]]
    with pytest.raises(lrp_rs.InputError, match="'Orders', column 'Opening cost': it looks like a rate"):
        lrp_rs.read_folder(write_workbook(sheets), vehicle_capacity=9)


def test_an_unheaded_index_in_every_table_is_no_skill(tmp_path, write):
    write(",Name,X,Y,Demand\n0,Mill,1,2,3\n1,Quay,3,4,5\n2,Barn,5,6,7\n", "customers.csv")
    write(",Name,X,Y\n0,Yard,0,0\n", "depots.csv")
    write(",Type,Count,Capacity\n0,Van,2,9\n1,Truck,1,20\n", "vehicles.csv")
    assert lrp_rs.read_folder(tmp_path).allowed_vehicles is None

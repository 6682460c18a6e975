"""Small fleets, orders, folders, project files, and XLS and ODS workbooks, from which the fuzzer starts."""

import datetime as dt
import io

import xlwt

# In a folder's one input, this mark and a file's name come before each file.
NEXT_FILE = b"\n@@"

CUSTOMERS = (
    "ID,Name,Lat/Lon,Weight (kg),Pallets,Skills,Allowed vehicles,Window,Skip cost\n"
    'C1,A,"52.1, 4.1",5,1,cold,Van,8:00-12:00,\nC2,B,"52.2, 4.2",6,2,,,by 2 am,30\n'
)
DEPOTS = "Name,Lat,Lon,Fixed cost,Capacity (t),Hours,Must open\nD,52,4,1,9,6:00-3:00,yes\n"
FLEETS = [
    "Type,Count,Capacity (t),Max pallets,Skills,Cost per km,Cost per hour,Regular hours,Overtime premium\n"
    "Van,2,1.5,4,cold,0.3,24,8,12\nTruck,,unlimited,9,,€0.5/km,30,,\nTotal,2,,,,,,,\n",
    "Kennzeichen;Typ;Nutzlast (kg);Paletten;Depot;Schicht;Pause (min);Pause nach (h);"
    "Max. Touren;Rückkehr;cold\n"
    "M 1;Van;900;4;D;22:00-6:00;30;4,5;2;nein;x\nM 2;Van;900;4;;7 bis 16 Uhr;;;;;\n",
    "Name,Number,Payload (kg),Max pallets,Speed (mph),FTE,Range (mi),Max stops,Start,End,"
    "Max time,Available,Equipment\n"
    "Van,3,90,4,30,50%,200,9,2025-03-22 07:00,17:00,9:30,yes,cold\n",
]
ORDERS = [
    "Order,Customer ID,Date,kg,Pickup (t),From,To\n1,C1,2026-03-02,4,0.1,8:00,9:00\n2,C2,3 Mar "
    "2026,5,,,EOD\n",
    "Kunde;Wochentag;Menge;Typ;Servicezeit\nA;Mo;1,5;Lieferung;0:05\nB;Di;2;Abholung;0:10\n",
    "Shop,Qty,Earliest,Latest,Skip cost\nA,1,46083.25,46083.75,9\nA,2,46084.5,46085.1,\n",
    "Name,Day,Qty,Vehicle type\nA,46083,1,Van\nB,20260303,2,any\n",
]
SITES = (
    "Name,Type,X,Y,Demand (kg),Pallets,Opening cost,Locked vehicle,Seq\nA,Shop,1,2,3,1,,Van,1\n"
    "D,Depot,0,0,,,5,,\n"
    "B,Shop,4,5,6,1,,Van,2\n"
)
PROJECTS = [
    """speed = "50 km/h"
working_days = 250
max_depots = { file = "depots", where = { Name = "D" }, column = "Fixed cost" }
[customers]
file = "customers"
header = 1
rows = "1-"
where_not = { ID = ["C3"] }
join = [{ file = "depots" }]
show = ["Skills"]
[customers.columns]
name = "Name"
latitude = { column = "Lat/Lon", split = ",", part = 1 }
longitude = { column = "Lat/Lon", split = ",", part = 2 }
demand = [{ column = ["Weight (kg)", "Pallets"], unit = "kg", empty = 0 }, { value = 1 }]
service_time = { column = "Pallets", times = 2, plus = 5, at_least = 8, unit = "min" }
skills = { column = "Skills", values = { cold = "ice" } }
window_start = { value = 830, format = "hhmm" }
[[depots.list]]
name = "Yard"
latitude = 52
longitude = 4
opening_cost = { value = 900, per = "month" }
[[vehicles]]
name = "Van"
depot = "Yard"
capacity = [1200, 6]
time_cost = "24/h"
skills = ["ice"]
""",
    """speed = "30 mph"
accept = ["far-sites"]
[customers]
file = "customers"
ignore = ["Weight (kg)", "Pallets"]
[depots]
file = "depots"
[fleet]
file = "fleet"
[orders]
file = "customers"
unpivot = "4-5"
where = { Header = "Pallets" }
columns = { customer = "ID", demand = [{ column = "Value", unit = "kg" }, "Value"] }
""",
]
ODS = (
    '<office:document-content><style:style style:name="h"><style:table-properties table:display="false"/>'
    '</style:style><table:table table:name="Customers"><table:table-row>'
    + "".join(
        f"<table:table-cell><text:p>{title}</text:p></table:table-cell>"
        for title in ("Lat", "Lon", "Demand", "Opens", "Due<text:s text:c='1'/>time", "Notes")
    )
    + '</table:table-row><table:table-row table:number-rows-repeated="2" table:visibility="filter">'
    '<table:table-cell office:value-type="float" office:value="52.1" table:number-columns-repeated="3"/>'
    '<table:table-cell office:value-type="time" office:time-value="PT08H30M00S" '
    'table:number-rows-spanned="2"/>'
    '<table:table-cell office:value-type="date" office:date-value="2026-03-02T17:00:00"/>'
    '<table:table-cell table:formula="of:=1/0"><office:annotation><text:p>a</text:p></office:annotation>'
    "<text:p>#DIV/0!</text:p></table:table-cell></table:table-row></table:table></office:document-content>"
)


def fleets() -> list[bytes]:
    return list(map(str.encode, FLEETS))


def orders() -> list[bytes]:
    return list(map(str.encode, ORDERS))


def projects() -> list[bytes]:
    return list(map(str.encode, PROJECTS))


def folders() -> list[bytes]:
    contents = [
        {"customers": CUSTOMERS, "depots": DEPOTS, "vehicles": FLEETS[0]},
        {
            "customers": "ID,Lat,Lon\nC1,52.1,4\nC2,52,4.1\n",
            "depots": DEPOTS,
            "vehicles": "Type,Capacity (t)\nVan,1\n",
            "orders": ORDERS[0],
        },
        {"customers": CUSTOMERS, "b": DEPOTS, "c": FLEETS[1], "locked": "Vehicle,Name\nM 1,B\n"},
        {"sites": SITES, "fleet": FLEETS[2], "m": "km,A,B,D\nA,0,1,2\nB,1,0,2\nD,2,2,0\n"},
        {"sites": SITES, "fleet": FLEETS[0], "legs": "From,To,km,min\nA,B,1,2\nA,D,1,2\nB,D,1,2\n"},
    ]
    return [b"".join(NEXT_FILE + f"{name}\n{text}".encode() for name, text in f.items()) for f in contents]


def xls() -> list[bytes]:
    """The stream of records, and the whole file."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Customers")
    for row, cells in enumerate(
        [["Name", "Lat", "Lon", "Demand", "Latest"], ["A", 52.1, 4, 5], ["B", 52, 4, 6]]
    ):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.write_merge(1, 2, 4, 4, dt.datetime(2026, 3, 2, 9), xlwt.easyxf(num_format_str="h:mm"))
    sheet.row(2).set_cell_error(5, "#REF!")
    sheet.row(2).hidden = True
    book.save(whole := io.BytesIO())
    return [book.get_biff_data(), whole.getvalue()]

"""Small valid files of routes, from which the fuzzer starts, and the problems that they are read against."""

import io

import seeds
import xlsxwriter

import lrp_rs

# In a workbook's one input, this mark and a sheet's name come before each sheet's comma-separated rows.
NEXT_SHEET = "\n@@"

_MIXED = lrp_rs.Problem(
    demand=[1] * 4,
    opening_cost=[1, 1],
    vehicle_capacity=9,
    coordinates=[[node, node % 3] for node in range(6)],
    names=["D", "South", "A", "Total", "Inn", "Inn"],
    ids=["N", "S", "0101", "102", "103", "2"],
    fleet=[
        lrp_rs.VehicleType(name="Van", count=2, depot=0, max_trips=2),
        lrp_rs.VehicleType(name="Truck", count=1, depot=1),
    ],
)
PROBLEMS = [_MIXED, _MIXED.replace(names=None, ids=None, fleet=None), lrp_rs.generate(5, 1)]

_SHEETS = [
    "vehicle,order,name,id,node,kind,vehicle type\n1,0,D,N,0,start,Van\n1,1,A,0101,2,stop,\n1,2,,,,break,\n"
    "1,3,D,N,0,reload,\n1,3.5,Inn,,4,stop,\n2,1,Inn,2,,,Truck\n2,Total,,,,,\n",
    "Monday\n\nTour;Kunde;Lager\nVan 1;101;D\nVan 1;Nachladen;\nVan 1;102;N\nTruck;103;South\nSumme;3;\n",
    "route,node\n1,0\n1,2\n1,3\n2,0\n2,4\n",
]
_WORKBOOKS = [
    f"{NEXT_SHEET}Summary\nCost,12{NEXT_SHEET}Vehicle 1\nVehicle type,Van\n"
    f"Order,Name,Kind\n0,D,start\n1,A,stop{NEXT_SHEET}Truck\nSeq,Id\n1,103\n2,2",
    f"{NEXT_SHEET}Notes\nnone{NEXT_SHEET}Stops\n{_SHEETS[0]}",
]


def workbook(content: bytes) -> bytes:
    with xlsxwriter.Workbook(data := io.BytesIO(), {"in_memory": True}) as book:
        for number, text in enumerate(content.decode("latin-1").split(NEXT_SHEET)[1:5]):
            name, *rows = text.split("\n")
            sheet = book.add_worksheet(f"{''.join(filter(str.isalnum, name[:20]))} {number}")
            for row, line in enumerate(rows):
                for column, cell in enumerate(line.split(",")):
                    sheet.write_string(row, column, cell)
    return data.getvalue()


def routes() -> list[bytes]:
    texts = [
        *(f"csv\n{sheet}" for sheet in _SHEETS),
        *(f"xlsx\n{book}" for book in _WORKBOOKS),
        "sol\nRoute #1: 2 3\nRoute #3: 4 5\nCost 12.5\n",
        "json\n[[0, 2, 3], [0, 4]]",
        "json\n[[0, [0, 2, 0, 3]], [1, [1, 4, 5]]]",
    ]
    return [*map(str.encode, texts), b"json\n" + seeds.saved_front()]

"""Small valid inputs of every format, from which the fuzzer starts."""

import io
import json
import tempfile
from pathlib import Path

import numpy as np
import openpyxl

import lrp_rs

PRODHON = "3\n2\n\n0 0\n9 9\n\n1 2.5\n3 4\n5 6\n\n10\n\n20\n20\n\n4\n5\n6\n\n100\n110\n\n7\n\n0\n"
BARRETO = "1 1 2 4\n2 3 4 5.5\n3 5 6 6\n"
BARRETO_DEPOTS = "1 0 0 20 100 0.7\n2 9 9 20 110 0.7\n"
VRPLIB_HEAD = "NAME : seed\nTYPE : VRPTW\nDIMENSION : 3\nCAPACITY : 10\nVEHICLES : 2\nDISTANCE : 90\n"
VRPLIB_TAIL = (
    "DEMAND_SECTION\n1 0\n2 4\n3 5\nSERVICE_TIME_SECTION\n1 0\n2 1\n3 1\n"
    "TIME_WINDOW_SECTION\n1 0 99\n2 5 50\n3 9 60\nDEPOT_SECTION\n1\n-1\nEOF\n"
)
VRPLIB_BODIES = [
    "EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6.5 8\n",
    "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n1\n2 3\n",
    "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1 2\n3 0 4 5 6 0\n",
]
SCHNEIDER = {
    "customers": [{"x": 1, "y": 2, "demand": 3}],
    "depots": [{"x": 0, "y": 0, "capacity": 9, "costs": 5}],
    "vehicle_capacity": 5,
    "vehicle_costs": 1,
}
CUSTOMERS = [
    "Name,Lat,Lon,Demand (kg),Service time (min)\nA,52.1,4.3,5,10\n007,52.2,4.4,6,12\nTotal,,,11,22\n",
    'Title\n\nid;lat;long;qty;window\n;°;°;kg;\n"Café; B";52,1 N;4,3;1.250,5;8:00-12:00\nC;52,2;4,4;6 kg;\n',
    "name\tlat\tlng\tdemand\topen\tclose\nA\t52\t4\t5\t2025-03-22T08:00+01:00\t2025-03-22 18:00Z\n",
    "lat,lon,demand,service,earliest,latest\n52,4,5,0:10,22/03/2025 8 AM,5 pm\n5,5,1,0:05,,3 Mar 2026 9:00\n",
    "sep=|\nlat|lon|load|ready time (h)|due time\n52|4|5|1.5|9\n",
]
MATRICES = [
    "from (km),D,A,B\nD,0,1.5,2\nB,3,null,0\nA,1,0,inf\n",
    "Times in h\n;0;1;2\n0;0;1,5;2\n1;1;0;2\n2;3;;0\n",
    "0 1 2\n1 0 2\n3 4 0\n",
    '"D","A","B"\n"D",0,1,2\n"A",1,0,2\n"B",3,4,0\n',
    '{"code":"Ok","durations":[[0,1,2],[1,0,null],[3,4,0]],"distances":[[0,1,2],[1,0,2],[3,4,0]]}',
]


def saved_front() -> bytes:
    problem = lrp_rs.generate(
        3,
        1,
        names=list("DABC"),
        vehicle_capacity=99,
        allow_detours=True,
        time_windows=[[0, np.inf]] * 4,
        depot_capacity=np.inf,
        required_depots=[0],
        start_date="2025-03-22",
        travel_time=np.ones((4, 4)),
    )
    with tempfile.TemporaryDirectory() as folder:
        lrp_rs.solve(problem, iterations=10, seed=0).save(path := Path(folder) / "front.json")
        return path.read_bytes()


def benchmarks() -> list[bytes]:
    texts = [PRODHON, BARRETO, json.dumps(SCHNEIDER), *(VRPLIB_HEAD + b + VRPLIB_TAIL for b in VRPLIB_BODIES)]
    return [*map(str.encode, texts), PRODHON.encode("utf-16"), saved_front()]


def tables() -> list[bytes]:
    return [*map(str.encode, CUSTOMERS), CUSTOMERS[1].encode("cp1252"), CUSTOMERS[2].encode("utf-16")]


def matrices() -> list[bytes]:
    array = io.BytesIO()
    np.save(array, np.ones((3, 3), dtype=np.float32))
    return [*map(str.encode, MATRICES), array.getvalue()]


def workbook() -> bytes:
    book = openpyxl.Workbook()
    for row in (
        ["Name", "Lat", "Lon", "Demand", "Latest"],
        ["A", 52.1, "4.3", 5, 0.5],
        ["B", 52, 4, 6, 0.75],
    ):
        book.active.append(row)
    for cell in ("E2", "E3"):
        book.active[cell].number_format = "hh:mm"
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()

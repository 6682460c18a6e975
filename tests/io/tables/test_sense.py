"""Checks of sense: each doubt names a flag, and that flag settles it. Nights, and all faults at once."""

import pickle
from math import inf

import pytest

import lrp_rs

pytestmark = pytest.mark.filterwarnings("error")


def shops(header="", *cells):
    rows = (f"S{row},48.{row},11.1,1,{cell}\n" for row, cell in enumerate(cells or ("", ""), 1))
    return f"Name,Lat,Lon,Demand,{header}\n" + "".join(rows)


def times(factor):
    return [[factor * minutes for minutes in row] for row in ([0, 15, 26], [15, 0, 12], [26, 12, 0])]


PLANE = {"depots": "x,y,cost\n2.35,48.85,1\n", "speed": 1}
FAR = "x,y,demand\n" + "".join(f"{i},{i % 3},1\n" for i in range(9)) + "4000,1,1\n"
DOUBTS = {
    "slow": (shops(), {"travel_time": times(60)}, "speed of 0.9.* seconds, give unit", {"time_unit": "s"}),
    "fast": (shops(), {"travel_time": times(1 / 60)}, "in hours, give unit", {"time_unit": "h"}),
    "seconds": (shops("Ready time,Due time", "25200,43200"), {}, "are seconds", {"time_unit": "s"}),
    "hours": (shops("Opens,Closes", "8,17"), {}, "hours of the day", {"time_unit": "h"}),
    "no colon": (shops("Opens,Closes", "830,1700"), {}, "without its colon.*hhmm", {"time_unit": "min"}),
    "service": (shops("Service", 300, 600), {}, "are seconds", {"time_unit": "s"}),
    "short service": (shops("Service", 0.25, 0.5), {}, "are hours", {"time_unit": "h"}),
    "wrong month": (
        shops("Earliest", "2026-03-02 8:00", "2026-05-02 8:00", "2026-03-02 9:00"),
        {},
        "row 3.* 61 days.*--accept windows",
        {"accept": ["windows"]},
    ),
    "night": (
        shops("Window", "21:00-23:00", "2:00-5:00"),
        {},
        "midnight.*--day-start 21:00",
        {"day_start": "21:00"},
    ),
    "degrees": (
        "x,y,demand\n2.31,48.87,1\n2.4,48.83,1\n",
        PLANE,
        "latitude.*--geographic",
        {"geographic": False},
    ),
    "far in a plane": (FAR, PLANE, "'Customer 10'.*--accept far-sites", {"accept": ["far-sites"]}),
    "far on the globe": (
        shops() + "Typo,4.82,11.1,1,\n",
        {},
        "'Typo'.*--accept far-sites",
        {"accept": ["far-sites"]},
    ),
    "clock times": (
        shops("Gate", "7:30", "8 am"),
        {},
        "'Gate'.*times of day.*--column",
        {"columns": {"window_start": "Gate"}},
    ),
    "spans": (
        shops("Wish", "7:30-9:00"),
        {},
        "times of day.*--column customers.window=",
        {"columns": {"ignore": ["Wish"]}},
    ),
    "minutes": (
        shops("Parking (min)", 5),
        {},
        "like times.*--column",
        {"columns": {"service_time": "Parking"}},
    ),
    "loads": (shops("Tonnes", 5), {}, "like loads.*--ignore", {"columns": {"demand": "Demand"}}),
    "skills": (shops("Skills", "cold"), {}, "no effect.*--fleet", {"columns": {"skills": None}}),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_a_doubt_is_raised_and_settled(read_texts, doubt):
    table, options, message, remedy = DOUBTS[doubt]
    options = options | ({"speed": None} if "travel_time" in options else {})
    with pytest.raises(lrp_rs.InputError, match=message):
        read_texts(table, **options)
    assert read_texts(table, **options, **remedy).num_customers


def test_ordinary_columns_raise_no_doubt(read_texts):
    header = "Address,Phone,Postcode,Since,Order no,Credit limit,Revenue,Zone"
    read_texts(shops(header, "12-14 High St,555-0100,80331,2019-05-01 00:00:00,7,1,900.5,3"))


@pytest.mark.parametrize(
    ("window", "minutes"),
    [
        ("21:00-23:00", [1260, 1380]),
        ("11 pm - 1 am", [1380, 1500]),
        ("0:00-0:30", [1440, 1470]),
        ("4:00-7:00", [1680, 1860]),
        ("before 3:00", [0, 1620]),
        ("after 1:00", [1500, inf]),
        ("after 21:00", [1260, inf]),
        ("25:00-26:00", [1500, 1560]),
    ],
)
def test_small_hours_belong_to_the_next_day(read_texts, window, minutes):
    table, depots = shops("Window", window), "Name,Lat,Lon,Cost,Hours\nYard,48,11,1,21:30-5:00\n"
    assert read_texts(table, depots=depots).time_windows.tolist() == [[1290, 1740], minutes]
    by_shift = read_texts(table, fleet="Capacity,Shift start,Shift end\n9,21:30,5:00\n")
    assert (by_shift.time_windows[1].tolist(), by_shift.fleet[0].shift) == (minutes, (1290, 1740))


def test_a_depot_that_is_open_by_day_keeps_the_mornings(read_texts):
    depots = "Name,Lat,Lon,Cost,Hours\nNight,48,11,1,22:00-6:00\nDay,48,11,1,7:00-18:00\n"
    problem = read_texts(shops("Window", "8:00-9:00", "1:00-2:00"), depots=depots)
    assert problem.time_windows.tolist() == [[1320, 1800], [420, 1080], [480, 540], [1500, 1560]]


def test_five_mistakes_are_named_in_one_error(write_workbook):
    sheets = {
        "Shops": [
            ["Shops in March"],
            ["Name", "Lat", "Lon", "Demand (kg)", "Window", "Skills"],
            ["Mill", 48.1, 11.1, "lots", "8:00-12:00"],
            ["Quay", 148.2, 11.2, 5, "8:00-12:00"],
            ["Kiln", 48.3, 11.3, 5, "14:00-9:00"],
            ["Barn", 48.3, 11.2, 5000, None],
        ],
        "Depots": [["Name", "Lat", "Lon", "Cost"], ["Yard", 48, 11, 5]],
        "Vehicles": [["Type", "Count", "Capacity (t)", "Depot"], ["Van", 2, 1, "Dock"]],
    }
    with pytest.raises(lrp_rs.InputError) as raised:
        lrp_rs.read_folder(write_workbook(sheets), speed="50 km/h")
    faults = sorted(line.split(", sheet ")[1] for line in str(raised.value).splitlines()[1:])
    wanted = [
        "'Shops', row 3, column 'Demand (kg)': 'lots' is not a number",
        "'Shops', row 4, column 'Lat': a latitude lies between",
        "'Shops', row 5, column 'Window': the window ends at '9:00'",
        "'Shops', row 6: 'Barn' needs 5,000 kg, more than the vehicle capacity of 1,000 kg",
        "'Vehicles', row 2, column 'Depot': no depot is named 'Dock'",
    ]
    assert [fault[: len(start)] for fault, start in zip(faults, wanted, strict=True)] == wanted
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_a_column_of_faults_is_cut_short_and_hides_no_other(read_texts):
    table = "Name,Lat,Lon,Demand\n" + "Mill,48.1,11,many\n" * 500 + "Quay,48.1,11,1,2\n"
    with pytest.raises(lrp_rs.InputError) as raised:
        read_texts(table, distance="no such file.csv")
    lines = str(raised.value).splitlines()
    assert len(lines) == 14
    assert all(part in str(raised.value) for part in ("490 more rows", "row 502: it has 5", "no such file"))

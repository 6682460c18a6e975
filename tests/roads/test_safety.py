"""Roads that are not what was asked for, customers beyond them, and results that keep them."""

import re
import zipfile
from pathlib import Path

import numpy as np
import pytest

import lrp_rs
from lrp_rs import InputError, Roads
from roads import routed, town
from roads.town import at

FLAGS = "--customers customers.csv --depots depots.csv --vehicle-capacity 8 --iterations 500 --threads 1"


def test_a_real_server_tells_its_profile(server, extract, cache):
    places = at((1, 1), (3, 4))
    with pytest.raises(InputError, match="serves the profile car, not bicycle"):
        Roads(server, "bicycle").matrices(places)
    with routed.serving(Roads(extract, "bicycle", cache=cache, progress=False)._extract.graph()) as url:
        assert Roads(url, "bicycle").matrices(places)[1][0, 1] > Roads(server).matrices(places)[1][0, 1]
        with pytest.raises(InputError, match="serves the profile bicycle, not car"):
            Roads(url).matrices(places)


def test_an_extract_that_is_cut_off_between_blocks_is_refused(osrm, tmp_path):
    import osmium

    def written(ways):
        with osmium.SimpleWriter(tmp_path / "all.osm.pbf", overwrite=True) as writer:
            for number, place in enumerate(at((0, 0), (1, 0), (2, 0)), 1):
                writer.add_node(osmium.osm.mutable.Node(id=number, location=tuple(place)))
            for number in range(1, ways + 1):
                tags = {"highway": "residential"} if number < 3 else {}
                writer.add_way(osmium.osm.mutable.Way(id=number, nodes=[2, 1 + 2 * (number % 2)], tags=tags))
        return (tmp_path / "all.osm.pbf").read_bytes()

    boundary, whole = len(written(8000)), written(8001)
    assert Roads(tmp_path / "all.osm.pbf", progress=False).matrices(at((0, 0), (2, 0)))[0][0, 1] > 0
    for length in (boundary, boundary + 2, boundary + 9):
        (tmp_path / "cut.osm.pbf").write_bytes(whole[:length])
        with pytest.raises(InputError, match="cut off"):
            Roads(tmp_path / "cut.osm.pbf", progress=False).matrices(at((0, 0), (2, 0)))


def with_last_customer_at(place, **keywords):
    places = at((1, 1), (2, 5), place)
    return lrp_rs.Problem(
        coordinates=places, geographic=True, demand=[1, 1], opening_cost=[0], time_unit="min", **keywords
    )


def test_a_customer_beyond_the_roads_is_skipped_where_it_may_be(roads):
    problem = with_last_customer_at(town.ISLAND, vehicle_capacity=9, skip_cost=[np.inf, 20])
    with pytest.warns(lrp_rs.InputWarning, match="site 2 is cut off"):
        assert lrp_rs.solve(roads.measure(problem), iterations=100)[0].skipped == (2,)
    with pytest.raises(InputError, match="site 2 is cut off"):
        roads.measure(problem.replace(skip_cost=[20, np.inf]))


def test_an_open_route_needs_no_road_back(roads):
    fleet = [lrp_rs.VehicleType(returns=False), lrp_rs.VehicleType()]
    problem = with_last_customer_at(town.TRAP, vehicle_capacity=9, fleet=fleet)
    assert 2 in [route[-1] for route in lrp_rs.solve(roads.measure(problem), iterations=100)[0].to_lists()]
    with pytest.raises(InputError, match="site 2 is cut off"):
        roads.measure(problem.replace(allowed_vehicles=[[True, True], [False, True]]))


@pytest.mark.parametrize(("place", "flag"), [(town.ISLAND, "--skip-cost 99"), (town.TRAP, "--open-routes")])
def test_tables_may_hold_such_customers_too(places, extract, command, place, flag):
    longitude, latitude = at(place)[0]
    with Path("customers.csv").open("a") as file:
        file.write(f"\nLost,{latitude},{longitude},1")
    assert [command(f"solve {FLAGS} --roads {extract} {each}")[0] for each in ("", flag)] == [2, 0]


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("[!.]*.*")}


def test_a_result_keeps_its_roads_for_every_plan(places, source, command):
    assert command(f"solve {FLAGS} --min-routes 4 --roads {source} --plan 1 --out results")[0] == 0
    last, before = len(lrp_rs.load_front("results/front.json")), contents("results")
    assert command("report results/front.json")[0] == 0
    assert contents("results") == before
    assert command(f"report results/front.json --plan {last} --roads {source} --out asked")[0] == 0
    assert command(f"report results/front.json --plan {last}")[0] == 0
    assert contents("results") == contents("asked")
    assert command("report results/front.json --forget roads")[0] == 0
    assert not Path("results/gpx").exists()


def test_whatever_holds_the_roads_credits_them(places, server, command):
    tables = FLAGS.partition(" --vehicle")[0]
    for line in (f"solve {FLAGS}", f"matrix {tables}"):
        assert command(f"{line} --roads {server} --out results")[0] == 0
    with Roads(server) as roads:
        roads.measure(lrp_rs.read("results/front.json", distance=None, notes=())).save("day.json")
    assert command("days day.json --sample 2 --iterations 200 --out results")[0] == 0
    names = "report.html plan.geojson drivers/vehicle-1.html front.json credit.txt days.html choices.json"
    for name in names.split():
        assert b"OpenStreetMap" in Path("results", name).read_bytes(), name
    assert b"OpenStreetMap" in zipfile.ZipFile("results/report.xlsx").read("xl/sharedStrings.xml")


@pytest.mark.parametrize(
    "flags", ["--roads me:hush@HOST", "--roads HOST?key=hush", "--road=http://me:hush@HOST/?key=hush"]
)
def test_a_slip_in_a_url_shows_no_secret(places, command, flags):
    code, _, message = command(f"solve {FLAGS} {flags}".replace("HOST", f"127.0.0.1:{routed.free_port()}"))
    assert (code, re.findall("hush", message)) == (2, [])


def test_matrix_spares_a_file_that_it_did_not_write(places, server, command):
    line = f"matrix --customers customers.csv --depots depots.csv --roads {server} --out ."
    Path("times.csv").write_text("mine")
    assert command(line)[0] == 2 and not Path("distances.csv").exists()
    assert [command(each)[0] for each in (f"{line} --overwrite", line)] == [0, 0]

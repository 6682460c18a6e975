"""Seconds to read the distances and the times of one problem, from each form of matrix.

    python benches/matrix_forms.py [--sites 500 1000] [FORM ...]

Every matrix read is checked against the one that was written.
"""

import argparse
import json
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np

import lrp_rs


def long_form(names, _places, km, minutes, delimiter=",", mark="."):
    pairs = zip(product(names, repeat=2), km.ravel().tolist(), minutes.ravel().tolist(), strict=True)
    rows = (f"{a}{delimiter}{b}{delimiter}{length}{delimiter}{span}" for (a, b), length, span in pairs)
    header = delimiter.join(["From", "To", "Distance (km)", "Time (min)"])
    return ["\n".join([header, *rows]).replace(".", mark)]


def long_form_with_commas(*matrices):
    return long_form(*matrices, delimiter=";", mark=",")


def square(names, _places, km, minutes):
    def text(unit, matrix):
        rows = ([name, *map(str, row), "a note"] for name, row in zip(names, matrix.tolist(), strict=True))
        return "\n".join(map(",".join, [[unit, *names, "Notes"], *rows]))

    return [text("km", km), text("min", minutes)]


def bare(_names, _places, *matrices):
    return ["\n".join(",".join(map(str, row)) for row in matrix.tolist()) for matrix in matrices]


def osrm_reversed(_names, places, km, minutes):
    points = [{"location": place, "distance": 0} for place in places[::-1].tolist()]
    tables = {"distances": np.flip(km * 1000).tolist(), "durations": np.flip(minutes * 60).tolist()}
    return [json.dumps({"code": "Ok", "sources": points, "destinations": points} | tables)]


def valhalla(names, _places, km, minutes):
    def cell(i, j):
        return {"from_index": i, "to_index": j, "distance": km[i, j], "time": minutes[i, j] * 60}

    sites = range(len(names))
    return [json.dumps({"sources_to_targets": [[cell(i, j) for j in sites] for i in sites]})]


FORMS = {
    form.__name__: form for form in (long_form, long_form_with_commas, square, bare, osrm_reversed, valhalla)
}


def seconds_to_read(form, sites, folder):
    random = np.random.default_rng(sites)
    places, names = random.uniform((4, 51), (5, 52), (sites, 2)), [f"Shop {site}" for site in range(sites)]
    km = (
        np.hypot(*((places[:, None] - places) * (69, 111)).T) * random.uniform(1.2, 1.4, (sites,) * 2)
    ).round(2)
    minutes = (1.2 * km).round(1)
    paths = []
    for text in form(names, places, km, minutes):
        paths.append(folder / f"matrix{len(paths)}")
        paths[-1].write_text(text)
    table = {"name": names, "lon": places[:, 0].tolist(), "lat": places[:, 1].tolist()}
    depots, customers = ({key: column[part] for key, column in table.items()} for part in np.s_[:5, 5:])
    keywords = {"demand": 1, "opening_cost": 1, "vehicle_capacity": 9}
    began = time.process_time()
    problem = lrp_rs.read_tables(customers, depots, distance=paths[0], travel_time=paths[-1], **keywords)
    spent = time.process_time() - began
    np.testing.assert_allclose([problem.distance, problem.travel_time], [km, minutes])
    return spent


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "forms", nargs="*", default=list(FORMS), metavar="FORM", help=f"of {', '.join(FORMS)}"
    )
    parser.add_argument("--sites", type=int, nargs="+", default=[500, 1000])
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name, sites in product(args.forms, args.sites):
            print(
                f"{name:22} {sites:6} sites {seconds_to_read(FORMS[name], sites, Path(folder)):6.2f} s",
                flush=True,
            )


if __name__ == "__main__":
    main()

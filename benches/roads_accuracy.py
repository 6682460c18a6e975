"""Tables against OSRM's stored ones, and paths against the tables, embedded and through a server.

LRP_SHARED=... python benches/roads_accuracy.py
"""

import numpy as np

import lrp_rs
from lrp_rs._base.sphere import great_circle_km
from roads_material import EXTRACTS, extract, graph_of, serving, stored


def kilometres(line):
    return great_circle_km(line[:-1], line[1:]).sum()


def measure(roads, known):
    distance, travel_time = roads.matrices(known["lonlat"])
    pairs = {"distances": (1000 * distance, known["metres"]), "times": (60 * travel_time, known["seconds"])}
    for kind, (found, expected) in pairs.items():
        yield f"{np.isclose(found, expected, rtol=0.02, atol=0).mean():.3%} of {kind} within 2%"
    rng = np.random.default_rng(0)
    for stops, count in ((2, 1000), (20, 100)):
        tours = (rng.choice(len(distance), stops, replace=False) for _ in range(count))
        lengths = [(kilometres(roads.path(known["lonlat"][t])), distance[t[:-1], t[1:]].sum()) for t in tours]
        close = np.isclose(*np.transpose(lengths), rtol=0.03, atol=0)
        yield f"{close.sum()} of {count} paths of {stops} stops within 3%"


def main():
    for name in EXTRACTS:
        with serving(graph_of(extract(name))) as url:
            for way, source in (("embedded", extract(name)), ("server", url)):
                with lrp_rs.Roads(source) as roads:
                    print(f"{name}, {way}: {', '.join(measure(roads, stored(name)))}", flush=True)


if __name__ == "__main__":
    main()

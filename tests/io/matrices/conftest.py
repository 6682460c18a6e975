"""Five made-up sites with a matrix that tells every arc apart, for reading in each form."""

import json

import pytest

import lrp_rs


@pytest.fixture
def read(write):
    """Reads text, a JSON document or anything else as the distances of a depot and four customers."""

    def read_matrix(matrix, columns=None, *, kind="distance", **options):
        sites = {"name": ["Yard", "Abbey", "Brook", "Cross", "Dale"]} | (columns or {})
        depots = {key: values[:1] for key, values in sites.items()} | {"opening cost": [1]}
        customers = {key: values[1:] for key, values in sites.items()}
        if isinstance(matrix, str):
            matrix = write(matrix.replace("|", "\n"))
        elif options.pop("as_json", False):
            matrix = write(json.dumps(matrix), "response.json")
        size = len(sites["name"])
        matrices = {"distance": [[0] * size] * size, kind: matrix}
        usual = {"demand": 1, "vehicle_capacity": 9}
        return getattr(lrp_rs.read_tables(customers, depots, **matrices | usual | options), kind).tolist()

    return read_matrix

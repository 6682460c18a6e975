"""Parquet, GeoJSON and GeoDataFrames, and workbooks that a library wrote."""

import json

import numpy as np
import pytest
import xlsxwriter

import lrp_rs

pytestmark = pytest.mark.filterwarnings("error")

SHOPS = {"Name": ["Mill", "Quay"], "Lat": [52.5, 52.6], "Lon": [-1.4, -1.5], "Demand": [4, 6]}
YARD = {"Name": ["Yard"], "Lat": [52.55], "Lon": [-1.45]}


def read(customers, **options):
    return lrp_rs.read_tables(customers, YARD, vehicle_capacity=99, **options)


def features(geometry=None):
    rows = zip(*SHOPS.values(), strict=True)
    return {
        "type": "FeatureCollection",
        "features": [
            {
                "type": "Feature",
                "geometry": geometry or {"type": "Point", "coordinates": [lon, lat, 80]},
                "properties": {"name": name, "demand": demand},
            }
            for name, lat, lon, demand in rows
        ],
    }


def test_parquet(tmp_path, write):
    pytest.importorskip("polars").DataFrame(SHOPS).write_parquet(path := tmp_path / "customers.parquet")
    assert read(path) == read(SHOPS)
    with pytest.raises(lrp_rs.InputError, match="not a readable Parquet file"):
        read(write(path.read_bytes()[:-20]))


def test_geojson(write):
    assert read(write(json.dumps(features()), "shops.geojson")) == read(features()) == read(SHOPS)
    with pytest.raises(lrp_rs.InputError, match="feature 1: it is not a point"):
        read(features({"type": "LineString", "coordinates": [[0, 0], [1, 1]]}))
    with pytest.raises(lrp_rs.InputError, match="must be in degrees"):
        read(features() | {"crs": {"type": "name", "properties": {"name": "EPSG:27700"}}})


@pytest.mark.parametrize("crs", [4326, 27700, 3857])
def test_a_geodataframe_in_any_projection(crs):
    geopandas = pytest.importorskip("geopandas")
    frame = geopandas.GeoDataFrame.from_features(features(), crs=4326).to_crs(crs)
    for table in (frame, frame.assign(x=frame.geometry.x, y=frame.geometry.y)):
        problem = read(table)
        assert problem.geographic
        np.testing.assert_allclose(problem.coordinates, read(SHOPS).coordinates, atol=1e-7)


def test_a_large_labelled_matrix_is_read_alike_from_a_frame_and_from_a_file(tmp_path):
    pandas, draw = pytest.importorskip("pandas"), np.random.default_rng(1)
    names, km = np.array([f"Site {i}" for i in range(40)]), draw.uniform(1, 90, (40, 40)).round(2)
    np.fill_diagonal(km, 0)
    down, across = draw.permutation(40), draw.permutation(40)
    frame = pandas.DataFrame(km[np.ix_(down, across)], index=names[down], columns=names[across])
    frame.to_csv(path := tmp_path / "km.csv")
    tables = {"Name": names[1:35], "Demand": [1] * 34}, {"Name": names[:1]}
    for matrix in (frame, path):
        problem = lrp_rs.read_tables(*tables, distance=matrix, vehicle_capacity=9)
        assert np.array_equal(problem.distance, km[:35, :35])


@pytest.mark.parametrize(("results", "demand"), [((0, 0), None), (("", ""), None), ((0, 6), [0, 6])])
def test_formulas_that_a_library_saved_without_their_results(tmp_path, results, demand):
    with xlsxwriter.Workbook(path := tmp_path / "shops.xlsx") as book:
        sheet = book.add_worksheet()
        for column, (header, cells) in enumerate(SHOPS.items()):
            sheet.write_column(0, column, [header, *cells])
        for row, result in enumerate(results, 1):
            sheet.write_formula(row, 3, "=2*3", None, result)
    if demand:
        assert read(path).demand.tolist() == demand
    else:
        with pytest.raises(lrp_rs.InputError, match="row 2, column 'Demand': its formula was saved without"):
            read(path)


def test_a_cell_in_a_sheets_far_corner_is_refused_before_room_is_set_aside(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["x", "y", "demand"])
        sheet.write("XFD1048576", 1)
    with pytest.raises(lrp_rs.InputError, match="spans 1,048,576 rows by 16,384 columns"):
        lrp_rs.read_tables(path, {"x": [0], "y": [0]}, vehicle_capacity=1)


def test_a_row_of_too_many_cells_is_refused(read_customers):
    with pytest.raises(lrp_rs.InputError, match="16,384 cells at most"):
        read_customers("x,y,demand\n1,2,3\n" + "," * 16_385)

"""Small plans for tests, drawn in metres from a point where UTM is true."""

import geopandas as gpd
import numpy as np
import shapely

from geogrowth.network.preparation import prepare
from geogrowth.readers.levels import levels
from geogrowth.readers.sources import load_plan

CRS = "EPSG:32632"
ORIGIN = np.array([500_000.0, 5_000_000.0])


def frame(*shapes, **columns):
    """Each shape is a list of points, or WKT, or None."""
    shapes = [shapely.LineString(s) if isinstance(s, list) else shapely.from_wkt(s) for s in shapes]
    geometry = gpd.GeoSeries(shapes, crs=CRS).translate(*ORIGIN)
    return gpd.GeoDataFrame(columns, geometry=geometry)


def plan_of(source, **options):
    rows = load_plan(source)[0]
    plan = prepare(rows, level=levels(rows), **options)
    assert_sound(plan)
    return plan


def size(plan):
    """Links, nodes, parts and metres."""
    network = plan.network
    return network.n_links, network.n_nodes, network.n_parts, round(network.length.sum())


def assert_sound(plan):
    """What every plan promises, whatever it was made from."""
    network = plan.network
    for end, node in ((0, network.u), (-1, network.v)):
        xy = shapely.get_coordinates(shapely.get_point(network.geometry, end))
        assert (xy == network.xy[node]).all()
    assert (network.length > 0).all()
    assert not shapely.has_z(network.geometry).any()
    assert len(np.unique(np.r_[network.u, network.v])) == network.n_nodes
    assert (np.diff(plan.source_row) >= 0).all()
    accounted = np.r_[np.unique(plan.source_row), plan.skipped["source_row"]]
    assert sorted(accounted) == list(range(len(plan.rows)))
    assert np.allclose(np.bincount(plan.pieces["link"], plan.pieces["length_m"]), network.length)

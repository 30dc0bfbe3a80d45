"""Small GeoJSON files."""

import json


def square(x, y=0, side=1):
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def feature(*rings, id=None, **properties):
    geometry = {"type": "Polygon", "coordinates": list(rings)}
    return {"type": "Feature", "id": id, "properties": properties, "geometry": geometry}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


def in_a_row(*labels):
    """A square for each name, or set of properties."""
    labels = [{"name": own} if isinstance(own, str) else own for own in labels]
    return collection(*(feature(square(x), **own) for x, own in enumerate(labels)))

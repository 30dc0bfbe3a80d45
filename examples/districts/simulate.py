"""Writes this folder's counts, rounds and map. Nothing in them was measured, and the country does not exist.

python -m examples.districts.simulate
"""

import json
import math
from pathlib import Path

import pandas as pd

from examples.spraying.simulate import Truth, simulated

# Name: R0 without spraying, the cut just after a round, the share not susceptible at the start, people and rounds.
DISTRICTS = {
    "Highlands": (0.98, 0.45, 0.04, 310_000, ("2016-02-15",)),
    "Northern Plain": (1.35, 0.55, 0.35, 240_000, ("2016-01-15", "2018-01-15")),
    "Western Forest": (1.7, 0.5, 0.6, 120_000, ("2016-10-15", "2017-10-15")),
    "Capital": (1.15, 0.6, 0.2, 650_000, ("2017-02-15",)),
    "Lakeshore": (2.1, 0.65, 0.7, 180_000, ("2016-03-15", "2018-02-15")),
    "Delta": (1.8, 0.55, 0.6, 90_000, ("2017-01-15", "2018-04-15")),
}
# Corners of the drawn map, as longitude and latitude. They lie in the open Atlantic.
CORNERS = {
    "a": (-20.0, -10.3), "b": (-19.1, -10.0), "c": (-18.0, -10.4), "d": (-20.2, -11.3), "e": (-19.3, -11.1),
    "f": (-18.6, -11.2), "g": (-17.8, -11.3), "h": (-19.9, -12.4), "i": (-19.3, -11.9), "j": (-18.6, -11.9),
    "k": (-18.0, -12.3), "l": (-18.9, -13.0),
}  # fmt: skip
OUTLINES = dict(zip(DISTRICTS, ("abed", "bcgfe", "deih", "efji", "fgkj", "hijkl"), strict=True))


def border(first: str, second: str) -> list[list[float]]:
    """A wavy line from one corner up to the next, which is the same from either side."""
    (x0, y0), (x1, y1) = CORNERS[min(first, second)], CORNERS[max(first, second)]
    points = []
    for share in (step / 10 for step in range(11)):
        bend = 0.07 * math.sin(math.pi * share) * math.sin(9 * share + ord(first) + ord(second))
        x, y = x0 + share * (x1 - x0) - bend * (y1 - y0), y0 + share * (y1 - y0) + bend * (x1 - x0)
        points.append([round(x, 3), round(y, 3)])
    return points[:-1] if first < second else points[:0:-1]


def feature(name: str) -> dict:
    corners = OUTLINES[name][::-1]  # anticlockwise, as GeoJSON asks
    ring = [point for pair in zip(corners, corners[1:] + corners[0], strict=True) for point in border(*pair)]
    geometry = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
    return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}


if __name__ == "__main__":
    folder, tables, rounds = Path(__file__).parent, [], []
    for seed, (name, (r0, cut, touched, people, days)) in enumerate(DISTRICTS.items()):
        truth = Truth(r0=r0, cut=cut, touched=touched, months=48, people=people, rounds=days)
        tables.append(simulated(truth, seed).assign(location=name))
        rounds += [{"location": name, "date": day} for day in days]
    pd.concat(tables)[["location", "month", "cases", "population", "rainfall"]].to_csv(
        folder / "cases.csv", index=False
    )
    pd.DataFrame(rounds).to_csv(folder / "rounds.csv", index=False)
    features = ",\n".join(json.dumps(feature(name)) for name in DISTRICTS)
    (folder / "map.geojson").write_text(f'{{"type": "FeatureCollection", "features": [\n{features}\n]}}\n')

"""A made-up country in GMNS, with a day of orders.

It is a crooked grid in which every node is a junction, which is harder than a real map, where most
nodes only trace bends. Every 4th line is a collector, every 16th a main road and every 64th a
motorway. Some streets are missing or one-way, and only the faster roads cross the rivers.
"""

import math
import random
from collections.abc import Iterator
from pathlib import Path

BLOCK_METRES = 150
METRES_A_DEGREE = 111_195
SOUTH, WEST = 50.0, 9.0
NARROWING = math.cos(math.radians(SOUTH + 1))
# Every so many lines, a road of this speed in km/h.
CLASSES = ((64, 100), (16, 70), (4, 50), (1, 30))
BETWEEN_RIVERS = 90
MISSING_STREETS = 0.25
ONE_WAY_STREETS = 0.05
# A delivery lies within this many metres of its pickup, east or west and north or south.
REACH_METRES = 25_000

Point = tuple[float, float]


def write_network(folder: Path, nodes: int) -> None:
    draw = random.Random(1)
    side = math.isqrt(nodes - 1) + 1
    points = [
        (
            (column + draw.uniform(-0.3, 0.3)) * BLOCK_METRES,
            (row + draw.uniform(-0.3, 0.3)) * BLOCK_METRES,
        )
        for row in range(side)
        for column in range(side)
    ]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.csv").write_text("long_length,speed,crs\nmetre,kph,4326\n")
    with (folder / "node.csv").open("w") as file:
        file.write("node_id,y_coord,x_coord\n")
        file.writelines(f"{node},{_degrees(point)}\n" for node, point in enumerate(points))
    with (folder / "link.csv").open("w") as file:
        file.write("from_node_id,to_node_id,directed,length,free_speed\n")
        file.writelines(_links(points, side, draw))


def write_orders(path: Path, nodes: int, orders: int) -> None:
    """Each order has two places of its own. They become known during the day."""
    draw = random.Random(2)
    width = math.isqrt(nodes - 1) * BLOCK_METRES

    def near(metres: float) -> float:
        return draw.uniform(max(0, metres - REACH_METRES), min(width, metres + REACH_METRES))

    with path.open("w") as file:
        file.write(
            "id,pickup_lat,pickup_lon,delivery_lat,delivery_lon,load,release,"
            "pickup_earliest,pickup_latest,delivery_latest\n"
        )
        for order in range(orders):
            pickup = (draw.uniform(0, width), draw.uniform(0, width))
            delivery = (near(pickup[0]), near(pickup[1]))
            release = draw.randrange(5 * 60, 16 * 60)
            times = ",".join(_clock(release + later) for later in (0, 60, 180, 360))
            places = f"{_degrees(pickup)},{_degrees(delivery)}"
            file.write(f"o{order},{places},{draw.randint(1, 12)},{times}\n")


def _links(points: list[Point], side: int, draw: random.Random) -> Iterator[str]:
    for node, point in enumerate(points):
        row, column = divmod(node, side)
        for line, along, other in ((row, column, node + 1), (column, row, node + side)):
            if along + 1 == side:
                continue
            speed = next(speed for every, speed in CLASSES if line % every == 0)
            is_a_street = speed == CLASSES[-1][1]
            crosses_a_river = along % BETWEEN_RIVERS == BETWEEN_RIVERS - 1
            if (crosses_a_river and speed < 70) or (
                is_a_street and draw.random() < MISSING_STREETS
            ):
                continue
            is_one_way = is_a_street and draw.random() < ONE_WAY_STREETS
            ends = (other, node) if draw.random() < 0.5 else (node, other)
            metres = math.dist(point, points[other]) * draw.uniform(1.0, 1.15)
            yield f"{ends[0]},{ends[1]},{int(is_one_way)},{metres:.1f},{speed}\n"


def _degrees(point: Point) -> str:
    """The latitude and the longitude."""
    east, north = point
    return f"{SOUTH + north / METRES_A_DEGREE:.6f},{WEST + east / METRES_A_DEGREE / NARROWING:.6f}"


def _clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"

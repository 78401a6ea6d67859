"""Pictures of polyhedra and points in up to three dimensions."""

from collections.abc import Iterable, Sequence
from typing import Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.modules.free_module_element import vector

FILL, OUTLINE, MARK = "#c6dbef", "#2171b5", "#cb181d"


def require_drawable(dimension: int) -> None:
    if dimension > 3:
        raise ValueError(
            f"a picture has at most 3 dimensions, not {dimension}; substitute for some variables"
        )


def _placed(coordinates: Iterable[Any]) -> tuple[float, ...]:
    place = tuple(map(float, coordinates))
    return place if len(place) > 1 else (*place, 0.0)


def dots(points: Iterable[Sequence[Any]], color: str = "black") -> Any:
    from sage.plot.point import point

    places = list(map(_placed, points))
    is_flat = not places or len(places[0]) == 2
    return point(
        places,
        color=color,
        **({"size": 24, "zorder": 5} if is_flat else {"size": 6 if color == "black" else 10}),
    )


def path(points: Iterable[Sequence[Any]], color: str = OUTLINE, thickness: int = 2) -> Any:
    from sage.plot.line import line

    return line(list(map(_placed, points)), color=color, thickness=thickness)


def region(polyhedron: Any, window: Any = None, fill: str = FILL) -> Any:
    """Draw the part within ``window``. Only true faces get an outline, not those of the window."""
    from sage.geometry.polyhedron.plot import cyclic_sort_vertices_2d
    from sage.plot.graphics import Graphics
    from sage.plot.polygon import polygon

    def visible(dimension: int) -> list[Any]:
        faces = (face.as_polyhedron() for face in polyhedron.faces(dimension))
        parts = (face if window is None else face & window for face in faces)
        return [part for part in parts if part.dimension() == dimension]

    picture = Graphics()
    for face in visible(2):
        corners = list(map(_placed, cyclic_sort_vertices_2d(face.vertices())))
        look = (
            {"opacity": 0.3, "color": OUTLINE}
            if len(corners[0]) == 3
            else {"zorder": 0, "color": fill}
        )
        picture += polygon(corners, **look)
    return sum((path(edge.vertices_list()) for edge in visible(1)), picture)


def box(dimension: int, radius: Any) -> Any:
    signs = [
        sign * vector([int(i == j) for j in range(dimension)])
        for i in range(dimension)
        for sign in (1, -1)
    ]
    return Polyhedron(ieqs=[[radius, *sign] for sign in signs])


def finished(picture: Any, names: Sequence[str], **options: Any) -> Any:
    """Name the axes, and keep the options for when the picture is shown."""
    if len(names) == 3:
        picture._extra_kwds = {"axes_labels": tuple(names), "aspect_ratio": 1, **options}
    else:
        picture.axes_labels([f"${name}$" if name else "" for name in (*names, "")[:2]])
        picture.axes_labels_size(1.2)
        picture.set_aspect_ratio(1)
        picture._extra_kwds = picture._extra_kwds | options
    return picture

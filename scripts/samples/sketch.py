"""A coloured rhombic sketch, in the structures that Mohr et al. give for Creo and for CATIA."""

from collections.abc import Callable
from math import dist

from part21 import Data, Token, enum, typed
from product_writer import Product
from space import Point3

CORNERS: list[Point3] = [(0, 0, 0), (20, 10, 0), (40, 0, 0), (20, -10, 0)]


def _piece(product: Product, start: Point3, end: Point3) -> Token:
    add, length = product.data.add, dist(start, end)
    along = add("DIRECTION", "", [(b - a) / length for a, b in zip(start, end, strict=True)])
    line = add("LINE", "", product.point(start), add("VECTOR", "", along, length))
    first, last = ([typed("PARAMETER_VALUE", value)] for value in (0.0, 1.0))
    return add("TRIMMED_CURVE", "", line, first, last, True, enum("unspecified"))


def _writer(colours_each_piece: bool) -> Callable[[Data], Product]:
    def write(data: Data) -> Product:
        add = data.add
        product = Product(data, part_number="SK", name="sketch", revision="A")
        sides = zip(CORNERS, CORNERS[1:] + CORNERS[:1], strict=True)
        pieces = [_piece(product, start, end) for start, end in sides]
        segments = [add("COMPOSITE_CURVE_SEGMENT", enum("continuous"), True, own) for own in pieces]
        curve = add("COMPOSITE_CURVE", "", segments, False)
        items = [add("GEOMETRIC_CURVE_SET", "", [curve])]
        kind = "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION"
        wires = add(kind, "", items, product.context)
        add("SHAPE_REPRESENTATION_RELATIONSHIP", "", "", product.representation, wires)
        font = add("DRAUGHTING_PRE_DEFINED_CURVE_FONT", "continuous")
        colour = add("DRAUGHTING_PRE_DEFINED_COLOUR", "blue")

        def styled(item: Token) -> Token:
            style = add("CURVE_STYLE", "", font, typed("POSITIVE_LENGTH_MEASURE", 0.02), colour)
            return add("STYLED_ITEM", "", [add("PRESENTATION_STYLE_ASSIGNMENT", [style])], item)

        shown = [styled(item) for item in (pieces if colours_each_piece else [curve])]
        add("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION", "", shown, product.context)
        return product

    return write


FILES = {"sketch-creo.stp": _writer(True), "sketch-catia.stp": _writer(False)}

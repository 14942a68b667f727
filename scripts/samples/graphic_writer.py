"""Writes graphic PMI: tessellated callouts, their planes and saved views, and their links."""

from collections.abc import Sequence
from itertools import count

from part21 import DERIVED, Token, enum, typed
from pmi import Callout, Datum, Diameter, Distance, Note, Requirement, Roughness, Tolerance, View
from product_writer import Product
from semantic_writer import SemanticWriter
from space import Plane, opposite

_LINE_WIDTH = 0.35
_LINK = "PMI representation to presentation link"


class GraphicWriter:
    def __init__(self, product: Product) -> None:
        self._product = product
        self._data = product.data
        add = self._data.add
        black = add("DRAUGHTING_PRE_DEFINED_COLOUR", "black")
        continuous = add("DRAUGHTING_PRE_DEFINED_CURVE_FONT", "continuous")
        width = typed("POSITIVE_LENGTH_MEASURE", _LINE_WIDTH)
        line = add("CURVE_STYLE", "", continuous, width, black)
        fill = add("FILL_AREA_STYLE", "", [add("FILL_AREA_STYLE_COLOUR", "", black)])
        self._line_style = add("PRESENTATION_STYLE_ASSIGNMENT", [line])
        self._plane_style = add("PRESENTATION_STYLE_ASSIGNMENT", [fill])
        source = add("REPRESENTATION_MAP", product.origin, product.representation)
        self._solid = add("MAPPED_ITEM", "", source, product.origin)

    def write(self, views: Sequence[View], semantics: SemanticWriter) -> None:
        """Each callout belongs to one view."""
        callouts = [callout for view in views for callout in view.callouts]
        drawn = {callout.name: self._callout(callout) for callout in callouts}
        by_plane: dict[Plane, list[Token]] = {}
        for callout in callouts:
            by_plane.setdefault(callout.drawing.plane, []).append(drawn[callout.name])
        planes = [self._plane(plane, elements) for plane, elements in by_plane.items()]
        model = self._model("", planes)

        # Presentation links come first: a datum feature has several callouts, and Open CASCADE
        # takes the first that is linked to it for the datum's symbol.
        links = [(_LINK, semantics.presented_item(c.requirement), c) for c in callouts]
        links += [("", aspect, c) for c in callouts for aspect in semantics.subjects(c.requirement)]
        for name, definition, callout in links:
            ends = definition, model, drawn[callout.name]
            self._data.add("DRAUGHTING_MODEL_ITEM_ASSOCIATION", name, "", *ends)

        for view in views:
            shown = [drawn[callout.name] for callout in view.callouts]
            saved = self._model(view.plane.name, [self._camera(view), *shown])
            self._data.add("MECHANICAL_DESIGN_AND_DRAUGHTING_RELATIONSHIP", "", "", saved, model)
            self._product.add_counts(saved, {"annotations": len(shown)})

    def _callout(self, callout: Callout) -> Token:
        add, strokes = self._data.add, callout.drawing.strokes
        points = [
            [round(float(value), 3) for value in point] for stroke in strokes for point in stroke
        ]
        indices = count(1)
        strips = [[next(indices) for _ in stroke] for stroke in strokes]
        coordinates = add("COORDINATES_LIST", "", len(points), points)
        curves = add("TESSELLATED_CURVE_SET", "", coordinates, strips)
        group = add("TESSELLATED_GEOMETRIC_SET", _presented_type(callout.requirement), [curves])
        occurrence = add(
            "TESSELLATED_ANNOTATION_OCCURRENCE", callout.name, [self._line_style], group
        )
        return add("DRAUGHTING_CALLOUT", callout.name, [occurrence])

    def _plane(self, plane: Plane, elements: Sequence[Token]) -> Token:
        placement = self._product.placement(plane.origin, plane.normal, plane.right)
        surface = self._data.add("PLANE", "", placement)
        return self._data.add(
            "ANNOTATION_PLANE", plane.name, [self._plane_style], surface, elements
        )

    def _model(self, name: str, items: Sequence[Token]) -> Token:
        """A draughting model that is also a characterized object, so that it can own counts."""
        return self._data.add_complex(
            typed("CHARACTERIZED_OBJECT", DERIVED, DERIVED),
            typed("CHARACTERIZED_REPRESENTATION"),
            typed("DRAUGHTING_MODEL"),
            typed("REPRESENTATION", name, [self._solid, *items], self._product.context),
        )

    def _camera(self, view: View) -> Token:
        """As in the NIST files, z points from the eye to the model and y up, so x points left."""
        product, plane = self._product, view.plane
        size = float(view.window)
        distance = 2 * size
        forward, left = opposite(plane.normal), opposite(plane.right)
        eye = product.placement(plane.at((0, 0), -distance), forward, left)
        corner = product.placement((-size / 2, -size / 2, distance), (0, 0, 1), (1, 0, 0))
        window = self._data.add("PLANAR_BOX", "", size, size, corner)
        no_clipping = 0.0, False, 0.0, False, False
        apex = product.point((0, 0, 0))
        volume = self._data.add(
            "VIEW_VOLUME", enum("parallel"), apex, distance, *no_clipping, window
        )
        return self._data.add("CAMERA_MODEL_D3", plane.name, eye, volume)


def _presented_type(requirement: Requirement) -> str:
    match requirement:
        case Datum():
            return "datum"
        case Diameter():
            return "diameter dimension"
        case Distance():
            return "linear dimension"
        case Tolerance(characteristic):
            return characteristic.name.lower().replace("_", " ")
        case Roughness():
            return "surface roughness"
        case Note():
            return "note"

"""Writes semantic PMI: shape aspects, datums, dimensions, tolerances, texture and notes."""

from collections.abc import Sequence

from part21 import Token, enum, typed
from pmi import (
    Axis,
    Basic,
    Callout,
    Characteristic,
    Datum,
    Deviations,
    Diameter,
    Distance,
    Face,
    Feature,
    HoleFit,
    Limits,
    Note,
    Pattern,
    Requirement,
    Roughness,
    Tolerance,
)
from product_writer import Product


class SemanticWriter:
    """Writes each requirement and aspect once, when it is first asked for."""

    def __init__(self, product: Product, callouts: Sequence[Callout]) -> None:
        self._product = product
        self._data = product.data
        self._names = {callout.requirement: callout.name for callout in callouts}
        self._datum_faces = {item.feature for item in self._names if isinstance(item, Datum)}
        self._items: dict[Requirement, Token] = {}
        self._aspects: dict[Feature, Token] = {}
        self._datum_systems: dict[tuple[Datum, ...], Token] = {}

    def presented_item(self, requirement: Requirement) -> Token:
        """The entity that a callout presents. A datum's symbol presents its datum feature."""
        item = self._item(requirement)
        return self._aspect(requirement.feature) if isinstance(requirement, Datum) else item

    def subjects(self, requirement: Requirement) -> list[Token]:
        """The aspects that a requirement is about, or the part's shape for a note."""
        match requirement:
            case Note():
                return [self._product.shape]
            case Distance(start, end):
                return [self._aspect(start), self._aspect(end)]
            case Tolerance(target=target):
                return [self._aspect(target.feature if isinstance(target, Diameter) else target)]
            case _:
                return [self._aspect(requirement.feature)]

    def counts(self) -> dict[str, int]:
        def count(kind: type) -> int:
            return sum(isinstance(item, kind) for item in self._items)

        return {
            "dimensional locations": count(Distance),
            "dimensional sizes": count(Diameter),
            "geometric tolerances": count(Tolerance),
            "composite tolerances": 0,
            "datums": count(Datum),
            "datum features": len(self._datum_faces),
            "datum targets": 0,
        }

    def _item(self, requirement: Requirement) -> Token:
        if requirement not in self._items:
            match requirement:
                case Datum():
                    item = self._datum(requirement)
                case Diameter() | Distance():
                    item = self._dimension(requirement)
                case Tolerance():
                    item = self._tolerance(requirement)
                case Roughness():
                    item = self._roughness(requirement)
                case Note():
                    item = self._note(requirement)
            self._items[requirement] = item
        return self._items[requirement]

    def _aspect(self, feature: Feature) -> Token:
        if feature not in self._aspects:
            self._aspects[feature] = self._new_aspect(feature)
        return self._aspects[feature]

    def _new_aspect(self, feature: Feature) -> Token:
        add, shape = self._data.add, self._product.shape
        match feature:
            case Face(name):
                entity = "DATUM_FEATURE" if feature in self._datum_faces else "SHAPE_ASPECT"
                aspect = add(entity, name, "", shape, True)
                geometry = self._product.representation, self._product.faces[feature]
                add("GEOMETRIC_ITEM_SPECIFIC_USAGE", "", "", aspect, *geometry)
            case Pattern(name, members):
                aspect = add(
                    "COMPOSITE_GROUP_SHAPE_ASPECT", name, "pattern of features", shape, True
                )
                for member in members:
                    add("SHAPE_ASPECT_RELATIONSHIP", "", "", aspect, self._aspect(member))
            case Axis(face):
                aspect = add("CENTRE_OF_SYMMETRY", f"{face.name} axis", "", shape, False)
                add("SHAPE_ASPECT_DERIVING_RELATIONSHIP", "", "", aspect, self._aspect(face))
        return aspect

    def _datum(self, datum: Datum) -> Token:
        item = self._data.add("DATUM", "", None, self._product.shape, False, datum.letter)
        self._data.add("SHAPE_ASPECT_RELATIONSHIP", "", "", self._aspect(datum.feature), item)
        return item

    def _dimension(self, dimension: Diameter | Distance) -> Token:
        add, subjects = self._data.add, self.subjects(dimension)
        if isinstance(dimension, Diameter):
            item = add("DIMENSIONAL_SIZE", *subjects, "diameter")
        else:
            item = add("DIMENSIONAL_LOCATION", "linear distance", "", *subjects)
        values = [self._length_item("nominal value", dimension.nominal)]
        match dimension.allowed:
            case Deviations(lower, upper):
                bounds = add("TOLERANCE_VALUE", self._length(lower), self._length(upper))
                add("PLUS_MINUS_TOLERANCE", bounds, item)
            case HoleFit(letter, grade):
                fit = add("LIMITS_AND_FITS", letter, "hole", str(grade), "ISO 286")
                add("PLUS_MINUS_TOLERANCE", fit, item)
            case Limits(lower, upper):
                values.append(self._length_item("lower limit", lower))
                values.append(self._length_item("upper limit", upper))
            case Basic():
                values.append(self._text_item("dimensional note", "theoretical"))
        representation = add("SHAPE_DIMENSION_REPRESENTATION", "", values, self._product.context)
        add("DIMENSIONAL_CHARACTERISTIC_REPRESENTATION", item, representation)
        return item

    def _tolerance(self, tolerance: Tolerance) -> Token:
        target = tolerance.target
        subject = self._item(target) if isinstance(target, Diameter) else self._aspect(target)
        entity = f"{tolerance.characteristic.name}_TOLERANCE"
        base = self._names[tolerance], "", self._length(tolerance.magnitude), subject
        systems = [[self._datum_system(tolerance.datums)]] if tolerance.datums else []

        # Position does not inherit a datum reference, so it takes one in a complex instance.
        if tolerance.characteristic is Characteristic.POSITION or tolerance.maximum_material:
            parts = [typed(entity), typed("GEOMETRIC_TOLERANCE", *base)]
            if systems:
                parts.append(typed("GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE", *systems))
            if tolerance.maximum_material:
                modifiers = [enum("maximum_material_requirement")]
                parts.append(typed("GEOMETRIC_TOLERANCE_WITH_MODIFIERS", modifiers))
            item = self._data.add_complex(*parts)
        else:
            item = self._data.add(entity, *base, *systems)

        if isinstance(target, Diameter):
            form = self._data.add("TOLERANCE_ZONE_FORM", "cylindrical or circular")
            self._data.add("TOLERANCE_ZONE", "", "", self._product.shape, False, [item], form)
        return item

    def _datum_system(self, datums: tuple[Datum, ...]) -> Token:
        if datums not in self._datum_systems:
            add, shape = self._data.add, self._product.shape
            cells = [
                add("DATUM_REFERENCE_COMPARTMENT", "", None, shape, False, self._item(datum), None)
                for datum in datums
            ]
            name = "|".join(datum.letter for datum in datums)
            self._datum_systems[datums] = add("DATUM_SYSTEM", name, "", shape, False, cells)
        return self._datum_systems[datums]

    def _roughness(self, roughness: Roughness) -> Token:
        product, aspect = self._product, self._aspect(roughness.feature)
        removal = self._text_item("material removal condition", "material removal required")
        texture = product.add_property("surface texture", "", aspect, [removal])
        micrometre = product.si_unit("LENGTH_UNIT", "micro", "metre")
        values = [
            self._text_item("measuring method", "Ra"),
            self._length_item("characteristic value", roughness.ra_micrometres, micrometre),
        ]
        # Rule wr5 of surface_texture_representation fixes this name.
        name = "surface_condition"
        parameter = product.add_property(name, "", aspect, values, "SURFACE_TEXTURE_REPRESENTATION")
        self._classify(parameter, name)
        self._data.add(
            "PROPERTY_DEFINITION_RELATIONSHIP", "surface texture parameter", "", texture, parameter
        )
        return texture

    def _note(self, note: Note) -> Token:
        text = self._text_item(self._names[note], note.text)
        item = self._product.add_property("semantic text", "", self._product.shape, [text])
        self._classify(item, "semantic text")
        return item

    def _classify(self, definition: Token, name: str) -> None:
        general = self._data.add("GENERAL_PROPERTY", "", name, None)
        self._data.add("GENERAL_PROPERTY_ASSOCIATION", "", None, general, definition)

    def _text_item(self, name: str, text: str) -> Token:
        return self._data.add("DESCRIPTIVE_REPRESENTATION_ITEM", name, text)

    def _length(self, value: float) -> Token:
        measure = typed("LENGTH_MEASURE", float(value))
        return self._data.add("LENGTH_MEASURE_WITH_UNIT", measure, self._product.millimetre)

    def _length_item(self, name: str, value: float, unit: Token | None = None) -> Token:
        measure = typed("LENGTH_MEASURE", float(value))
        return self._data.add_complex(
            typed("LENGTH_MEASURE_WITH_UNIT"),
            typed("MEASURE_REPRESENTATION_ITEM"),
            typed("MEASURE_WITH_UNIT", measure, unit or self._product.millimetre),
            typed("REPRESENTATION_ITEM", name),
        )

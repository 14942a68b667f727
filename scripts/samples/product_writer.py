"""Writes a part's product structure, units and shape, which its PMI then points at."""

from collections.abc import Sequence
from dataclasses import dataclass

from OCP.TopoDS import TopoDS_Shape

import brep_writer
import kernel
from part21 import DERIVED, Data, Token, enum, typed
from pmi import Face
from space import Point3, polar

SCHEMA = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }"


@dataclass(frozen=True)
class Component:
    """A product in an assembly, turned about z and then moved."""

    product: "Product"
    origin: Point3
    degrees: float


class Placer:
    """Writes points, directions and placements."""

    def __init__(self, data: Data) -> None:
        self.data = data

    def point(self, point: Point3) -> Token:
        return self.data.add("CARTESIAN_POINT", "", [float(value) for value in point])

    def direction(self, along: Point3) -> Token:
        return self.data.add("DIRECTION", "", [float(value) for value in along])

    def placement(self, origin: Point3, z: Point3 = (0, 0, 1), x: Point3 = (1, 0, 0)) -> Token:
        directions = [self.direction(axis) for axis in (z, x)]
        return self.data.add("AXIS2_PLACEMENT_3D", "", self.point(origin), *directions)


class Product(Placer):
    """A part with one solid, which may be written already, or an assembly. In millimetres."""

    def __init__(
        self,
        data: Data,
        *,
        part_number: str,
        name: str,
        revision: str,
        solid: TopoDS_Shape | Token | None = None,
        named_faces: Sequence[Face] = (),
        components: Sequence[Component] = (),
    ) -> None:
        super().__init__(data)
        self.name = name
        self.definition = self._definition(part_number, name, revision)
        self.shape = data.add("PRODUCT_DEFINITION_SHAPE", "", "", self.definition)
        self.millimetre = self.si_unit("LENGTH_UNIT", "milli", "metre")
        self.context = self._context()
        self.origin = self.placement((0, 0, 0), (0, 0, 1), (1, 0, 0))
        if solid is None:
            self._assemble(components)
        elif isinstance(solid, Token):
            self._represent(solid)
        else:
            self._solid(solid, named_faces)

    def _assemble(self, components: Sequence[Component]) -> None:
        add = self.data.add
        places = [
            self.placement(own.origin, (0, 0, 1), (*polar((0, 0), 1, own.degrees), 0))
            for own in components
        ]
        items = [self.origin, *places]
        self.representation = add("SHAPE_REPRESENTATION", self.name, items, self.context)
        add("SHAPE_DEFINITION_REPRESENTATION", self.shape, self.representation)
        for child, place in zip((own.product for own in components), places, strict=True):
            ends = (self.definition, child.definition)
            usage = add("NEXT_ASSEMBLY_USAGE_OCCURRENCE", child.name, child.name, "", *ends, None)
            motion = add("ITEM_DEFINED_TRANSFORMATION", "", "", child.origin, place)
            shapes = (child.representation, self.representation)
            relationship = self.data.add_complex(
                typed("REPRESENTATION_RELATIONSHIP", "", "", *shapes),
                typed("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", motion),
                typed("SHAPE_REPRESENTATION_RELATIONSHIP"),
            )
            shape = add("PRODUCT_DEFINITION_SHAPE", "", "", usage)
            add("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", relationship, shape)

    def _represent(self, brep: Token) -> None:
        self.representation = self.data.add(
            "ADVANCED_BREP_SHAPE_REPRESENTATION", self.name, [self.origin, brep], self.context
        )
        self.data.add("SHAPE_DEFINITION_REPRESENTATION", self.shape, self.representation)

    def _solid(self, solid: TopoDS_Shape, named_faces: Sequence[Face]) -> None:
        brep, self.faces = brep_writer.write(self.data, solid, self.name, named_faces)
        self._represent(brep)
        self._validation("volume", "volume measure", "VOLUME", 3, kernel.volume(solid))
        self._validation("surface area", "surface area measure", "AREA", 2, kernel.area(solid))

    def si_unit(self, kind: str, prefix: str | None, name: str) -> Token:
        return self.data.add_complex(
            typed(kind),
            typed("NAMED_UNIT", DERIVED),
            typed("SI_UNIT", enum(prefix) if prefix else None, enum(name)),
        )

    def add_property(
        self,
        name: str,
        description: str,
        owner: Token,
        items: Sequence[Token],
        representation: str = "REPRESENTATION",
    ) -> Token:
        definition = self.data.add("PROPERTY_DEFINITION", name, description, owner)
        values = self.data.add(representation, description or name, items, self.context)
        self.data.add("PROPERTY_DEFINITION_REPRESENTATION", definition, values)
        return definition

    def add_counts(self, owner: Token, counts: dict[str, int]) -> None:
        """Writes PMI validation properties. The schema stores a count as a NUMBER, so a real."""
        items = [
            self.data.add("INTEGER_REPRESENTATION_ITEM", f"number of {name}", float(count))
            for name, count in counts.items()
        ]
        self.add_property("pmi validation property", "", owner, items)

    def _definition(self, part_number: str, name: str, revision: str) -> Token:
        add = self.data.add
        application = add("APPLICATION_CONTEXT", "managed model based 3d engineering")
        protocol = "ap242_managed_model_based_3d_engineering"
        add(
            "APPLICATION_PROTOCOL_DEFINITION", "international standard", protocol, 2014, application
        )
        discipline = add("PRODUCT_CONTEXT", "", application, "mechanical")
        product = add("PRODUCT", part_number, name, "", [discipline])
        add("PRODUCT_RELATED_PRODUCT_CATEGORY", "part", None, [product])
        formation = add("PRODUCT_DEFINITION_FORMATION", revision, "", product)
        stage = add("PRODUCT_DEFINITION_CONTEXT", "part definition", application, "design")
        return add("PRODUCT_DEFINITION", "design", "", formation, stage)

    def _context(self) -> Token:
        units = [
            self.millimetre,
            self.si_unit("PLANE_ANGLE_UNIT", None, "radian"),
            self.si_unit("SOLID_ANGLE_UNIT", None, "steradian"),
        ]
        uncertainty = self.data.add(
            "UNCERTAINTY_MEASURE_WITH_UNIT",
            typed("LENGTH_MEASURE", 1e-6),
            self.millimetre,
            "distance_accuracy_value",
            "",
        )
        return self.data.add_complex(
            typed("GEOMETRIC_REPRESENTATION_CONTEXT", 3),
            typed("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT", [uncertainty]),
            typed("GLOBAL_UNIT_ASSIGNED_CONTEXT", units),
            typed("REPRESENTATION_CONTEXT", "", "3D"),
        )

    def _validation(self, description: str, name: str, kind: str, power: int, value: float) -> None:
        element = self.data.add("DERIVED_UNIT_ELEMENT", self.millimetre, float(power))
        unit = self.data.add(f"{kind}_UNIT", [element])
        measure = typed(f"{kind}_MEASURE", round(value, 3))
        item = self.data.add("MEASURE_REPRESENTATION_ITEM", name, measure, unit)
        self.add_property("geometric validation property", description, self.shape, [item])

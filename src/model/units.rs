//! Units and measures. Every measure names its own unit; geometry takes its context's.

use super::entity::Entity;
use super::schema::E;
use crate::number::tidy;

/// How far one unit may be defined through others. It also ends a cycle.
const DEFINITION_DEPTH: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    Length,
    Angle,
    /// Anything else, and a unit that could not be read.
    Other,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Unit {
    pub quantity: Quantity,
    /// The size of the unit in millimetres, or for an angle in degrees.
    pub factor: f64,
    pub symbol: String,
}

/// A file's own name for a unit is not to be trusted, so units are known by their size.
const KNOWN: &[(Quantity, &str, f64, &[&str])] = &[
    (Quantity::Length, "mm", 1.0, &["millimetre", "millimeter", "毫米"]),
    (Quantity::Length, "in", 25.4, &["inch", "inche", "\"", "″"]),
    (Quantity::Length, "m", 1e3, &["metre", "meter"]),
    (Quantity::Length, "cm", 10.0, &["centimetre", "centimeter"]),
    (Quantity::Length, "µm", 1e-3, &["um", "μm", "micron", "micrometre", "micrometer"]),
    (Quantity::Length, "nm", 1e-6, &["nanometre", "nanometer"]),
    (Quantity::Length, "ft", 304.8, &["foot", "feet"]),
    (Quantity::Length, "mil", 0.0254, &["thou"]),
    (Quantity::Length, "µin", 25.4e-6, &["uin", "μin", "microinch"]),
    (Quantity::Angle, "deg", 1.0, &["°", "degree"]),
    (Quantity::Angle, "rad", 180.0 / std::f64::consts::PI, &["radian"]),
];

impl Unit {
    fn sized(quantity: Quantity, factor: f64, name: &str) -> Self {
        // Files give a degree as anything from 0.01745 radians to sixteen digits.
        let tolerance = if quantity == Quantity::Angle { 1e-3 } else { 1e-6 };
        let known = KNOWN.iter().find(|known| known.0 == quantity && (factor / known.2 - 1.0).abs() < tolerance);
        let (symbol, factor) = known.map_or((name, factor), |known| (known.1, known.2));
        Self { quantity, factor, symbol: symbol.to_lowercase() }
    }

    /// The unit that a person means by `mm`, `Inches` or `°`.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase();
        let singular = name.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(&name);
        let &(quantity, symbol, factor, _) =
            KNOWN.iter().find(|known| known.1 == singular || known.3.contains(&singular))?;
        Some(Self { quantity, factor, symbol: symbol.into() })
    }

    fn unknown() -> Self {
        Self { quantity: Quantity::Other, factor: 1.0, symbol: String::new() }
    }

    pub(super) fn read(unit: Entity<'_>) -> Option<Self> {
        Self::resolve(unit, DEFINITION_DEPTH)
    }

    fn resolve(unit: Entity<'_>, depth: usize) -> Option<Self> {
        if unit.is(E::SiUnit) {
            let prefix = unit.attr("prefix").enumeration().unwrap_or_default();
            let name = unit.attr("name").enumeration()?;
            let (quantity, size) = match name.as_str() {
                "metre" => (Quantity::Length, 1e3),
                "radian" => (Quantity::Angle, 1f64.to_degrees()),
                _ => (Quantity::Other, 1.0),
            };
            return Some(Self::sized(quantity, size * si_prefix(&prefix)?, &(prefix + &name)));
        }
        let conversion = unit.attr("conversion_factor").entity()?;
        let base = Self::resolve(conversion.attr("unit_component").entity()?, depth.checked_sub(1)?)?;
        let factor = base.factor * conversion.attr("value_component").number()?;
        (factor.is_normal() && factor > 0.0).then(|| Self::sized(base.quantity, factor, &unit.name()))
    }
}

fn si_prefix(prefix: &str) -> Option<f64> {
    const LARGE: [&str; 7] = ["", "kilo", "mega", "giga", "tera", "peta", "exa"];
    const SMALL: [&str; 7] = ["", "milli", "micro", "nano", "pico", "femto", "atto"];
    let thousands = |names: [&str; 7]| names.iter().position(|name| *name == prefix).map(|steps| 3 * steps as i32);
    let exponent = match prefix {
        "hecto" => 2,
        "deca" => 1,
        "deci" => -1,
        "centi" => -2,
        _ => thousands(LARGE).or_else(|| thousands(SMALL).map(|exponent| -exponent))?,
    };
    Some(10f64.powi(exponent))
}

/// A number and its unit, as written.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Measure {
    pub value: f64,
    pub unit: Unit,
    /// The decimal places that the drawing shows.
    pub decimals: Option<usize>,
}

impl Measure {
    pub(super) fn read(measure: Entity<'_>) -> Option<Self> {
        let Some(value) = measure.attr_of(E::MeasureWithUnit, "value_component").number() else {
            measure.warn(
                "unreadable-value",
                format!("{} should hold a number; the value is left out", measure.type_name()),
            );
            return None;
        };
        let unit = measure.attr_of(E::MeasureWithUnit, "unit_component").entity().and_then(Unit::read);
        if unit.is_none() {
            measure.warn("unknown-unit", "the unit of this value cannot be read, so it is not converted");
        }
        Some(Self { value, unit: unit.unwrap_or_else(Unit::unknown), decimals: None })
    }

    /// In millimetres or degrees, if it is of that quantity.
    pub fn base(&self, quantity: Quantity) -> Option<f64> {
        (self.unit.quantity == quantity).then(|| tidy(self.value * self.unit.factor))
    }

    /// The same amount in another unit of its quantity. Otherwise unchanged.
    pub fn converted(self, unit: &Unit) -> Self {
        if self.unit.quantity != unit.quantity || self.unit == *unit {
            return self;
        }
        Self { value: tidy(self.value * self.unit.factor / unit.factor), unit: unit.clone(), decimals: None }
    }
}

/// The units of a representation's geometry.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Scale {
    pub millimetres: f64,
    pub radians: f64,
}

impl Scale {
    /// What geometry with no stated units is taken to be in.
    pub(super) const ASSUMED: Self = Self { millimetres: 1.0, radians: 1.0 };

    /// The units of a representation, and its length unit. `None` if it states no length unit.
    pub(super) fn of(representation: Entity<'_>) -> Option<(Self, Unit)> {
        let context = representation.context()?;
        let units: Vec<Unit> = context.attr("units").entities().filter_map(Unit::read).collect();
        let find = |quantity| units.iter().find(|unit| unit.quantity == quantity);
        let length = find(Quantity::Length)?;
        let radians = find(Quantity::Angle).map_or(1.0, |angle| angle.factor.to_radians());
        Some((Self { millimetres: length.factor, radians }, length.clone()))
    }

    pub(super) fn of_or_assumed(representation: Entity<'_>) -> Self {
        Self::of(representation).map_or(Self::ASSUMED, |(scale, _)| scale)
    }
}

//! Dimensions of size, location and angle, with their nominal, deviations, limits or fit.

use rustc_hash::FxHashMap;

use super::fits::Fit;
use super::measures::Qualifiers;
use super::{Body, Reader, aspects};
use crate::limits;
use crate::model::entity::Entity;
use crate::model::schema::E;
use crate::model::{Measure, Quantity, Unit};
use crate::part21::RecordIndex;

#[derive(Default)]
pub(crate) struct Dimension {
    /// `diameter`, `linear_distance`, `angle`, `counterbore_hole` and so on.
    pub kind: String,
    /// It is between two features, not of one.
    pub is_location: bool,
    pub size: Sized,
    /// `basic`, `reference`, `statistical`, `maximum` and so on.
    pub modifiers: Vec<String>,
    /// For a hole: its depth, counterbore and the like, each after its symbol.
    pub details: Vec<(&'static str, Sized)>,
}

/// A value and how far it may stray. All are in one unit, and only what the file states is present.
#[derive(Default)]
pub(crate) struct Sized {
    pub nominal: Option<Measure>,
    pub lower_deviation: Option<Measure>,
    pub upper_deviation: Option<Measure>,
    pub lower_limit: Option<Measure>,
    pub upper_limit: Option<Measure>,
    pub fit: Option<Fit>,
}

impl Sized {
    pub fn unit(&self) -> Option<&Unit> {
        let measures =
            [&self.nominal, &self.lower_limit, &self.upper_limit, &self.upper_deviation, &self.lower_deviation];
        measures.into_iter().flatten().next().map(|measure| &measure.unit)
    }

    /// The least and greatest allowed values in [`Self::unit`], however they are stated.
    pub fn range(&self) -> [Option<f64>; 2] {
        let fit = self.fit.as_ref().and_then(|fit| fit.deviations_mm).zip(self.unit());
        let side = |limit: &Option<Measure>, deviation: &Option<Measure>, side: usize| {
            let deviation =
                deviation.as_ref().map(|deviation| deviation.value).or(fit.map(|(mm, unit)| mm[side] / unit.factor));
            limit.as_ref().map(|limit| limit.value).or_else(|| Some(self.nominal.as_ref()?.value + deviation?))
        };
        [side(&self.lower_limit, &self.lower_deviation, 0), side(&self.upper_limit, &self.upper_deviation, 1)]
    }

    /// Reads a `tolerance_value` or a `limits_and_fits`.
    pub(super) fn add_range<'a>(&mut self, range: Entity<'a>, qualifiers: &Qualifiers<'a>) {
        if range.is(E::LimitsAndFits) {
            self.fit = Some(Fit::read(range, self.nominal.as_ref().and_then(|nominal| nominal.base(Quantity::Length))));
        } else if range.is(E::ToleranceValue) {
            self.lower_deviation = qualifiers.at(range.attr("lower_bound"));
            self.upper_deviation = qualifiers.at(range.attr("upper_bound"));
        } else {
            range.warn("unread-pmi", format!("{} is not a known form of plus-minus range", range.type_name()));
        }
    }

    /// Brings every value into the unit of the first.
    pub(super) fn unify(&mut self, holder: Entity<'_>) {
        let Some(unit) = self.unit().cloned() else { return };
        for slot in [&mut self.lower_limit, &mut self.upper_limit, &mut self.upper_deviation, &mut self.lower_deviation]
        {
            *slot = slot.take().map(|measure| measure.converted(&unit));
            if let Some(other) = slot.take_if(|measure| measure.unit != unit) {
                let message = format!(
                    "a bound of {} {} does not fit a value in {}, and is left out",
                    other.value, other.unit.symbol, unit.symbol
                );
                holder.warn("unknown-unit", message);
            }
        }
    }
}

type ByDimension<'a> = FxHashMap<RecordIndex, Vec<Entity<'a>>>;

impl<'a> Reader<'a> {
    pub(super) fn read_dimensions(&mut self) {
        let values = self.by_dimension(E::DimensionalCharacteristicRepresentation, "dimension", "representation");
        let ranges = self.by_dimension(E::PlusMinusTolerance, "toleranced_dimension", "range");
        let mut entities = [E::DimensionalSize, E::DimensionalLocation].map(|entity| self.step.all(entity)).concat();
        entities.sort_by_key(|entity| entity.id());
        for entity in entities {
            let is_location = entity.is(E::DimensionalLocation);
            let mut dimension = Dimension { kind: kind(entity, is_location), is_location, ..Dimension::default() };
            for &representation in values.get(&entity.index()).into_iter().flatten() {
                self.read_values(&mut dimension, representation);
            }
            for &range in ranges.get(&entity.index()).into_iter().flatten() {
                if range.is(E::ToleranceValue) && dimension.size.upper_deviation.is_some() {
                    entity.warn(
                        "unread-pmi",
                        format!("has a second plus-minus tolerance, #{}, which is left out", range.id()),
                    );
                } else {
                    dimension.size.add_range(range, &self.qualifiers);
                }
            }
            dimension.size.unify(entity);
            dimension.modifiers.extend(entity.is(E::DirectedDimensionalLocation).then(|| "directed".into()));
            dimension.modifiers.extend(
                entity
                    .attr("angle_selection")
                    .enumeration()
                    .filter(|side| side == "large")
                    .map(|_| "large_angle".into()),
            );
            let ends = if is_location { aspects::ends(entity) } else { [entity.attr("applies_to").entity(), None] };
            let applies_to = ends.into_iter().flatten().filter_map(|end| self.subject(entity, end)).collect();
            self.add(entity, String::new(), Body::Dimension(Box::new(dimension)), applies_to);
        }
    }

    fn by_dimension(&self, link: E, dimension: &str, value: &str) -> ByDimension<'a> {
        let mut found = ByDimension::default();
        for link in self.step.all(link) {
            match link.attr(dimension).entity() {
                Some(dimension) if dimension.is_any(&[E::DimensionalSize, E::DimensionalLocation]) => {
                    found.entry(dimension.index()).or_default().extend(link.attr(value).entity());
                }
                _ => link.warn("unread-pmi", "this value belongs to no dimension, and is left out"),
            }
        }
        found
    }

    fn read_values(&self, dimension: &mut Dimension, representation: Entity<'a>) {
        let principle = representation.attr("name").phrase();
        if matches!(principle.as_ref(), "independency" | "envelope requirement") {
            dimension.add_modifier(&principle);
        }
        let mut items: Vec<_> = representation.attr("items").entities().map(|item| (item, 0)).collect();
        let mut unnamed = Vec::new();
        let mut next = 0;
        while let Some(&(item, depth)) = items.get(next) {
            next += 1;
            if item.is(E::MeasureWithUnit) {
                self.qualifiers.words(item).for_each(|word| dimension.add_modifier(&word));
                let slot = match item.attr("name").phrase().as_ref() {
                    "nominal value" => &mut dimension.size.nominal,
                    "lower limit" | "lower range" => &mut dimension.size.lower_limit,
                    "upper limit" | "upper range" => &mut dimension.size.upper_limit,
                    _ => {
                        unnamed.push(item);
                        continue;
                    }
                };
                self.fill(slot, item);
            } else if item.is(E::DescriptiveRepresentationItem) {
                dimension.add_modifier(&item.attr("description").phrase());
            } else if depth < 2 && items.len() < limits::NESTING {
                items.extend(item.attr("item_element").entities().map(|member| (member, depth + 1)));
            }
        }
        unnamed.into_iter().for_each(|item| self.fill(&mut dimension.size.nominal, item));
    }

    fn fill(&self, slot: &mut Option<Measure>, item: Entity<'a>) {
        match (&slot, self.qualifiers.measure(item)) {
            (None, measure) => *slot = measure,
            (Some(first), Some(second)) if first.value != second.clone().converted(&first.unit).value => {
                item.warn(
                    "unread-pmi",
                    format!("the dimension already has the value {}; {} is left out", first.value, second.value),
                );
            }
            _ => {}
        }
    }
}

impl Dimension {
    fn add_modifier(&mut self, words: &str) {
        let modifier = match words {
            "theoretical" => "basic".to_owned(),
            "auxiliary" => "reference".to_owned(),
            // Every dimension is as designed.
            "" | "designed" => return,
            other => other.replace(' ', "_"),
        };
        if !self.has(&modifier) {
            self.modifiers.push(modifier);
        }
    }

    pub fn has(&self, modifier: &str) -> bool {
        self.modifiers.iter().any(|own| own == modifier)
    }
}

fn kind(entity: Entity<'_>, is_location: bool) -> String {
    let owner = if is_location { E::ShapeAspectRelationship } else { E::DimensionalSize };
    let name = entity.attr_of(owner, "name").phrase();
    let is_standard = ["diameter", "radius", "thickness", "length", "distance", "angle", "width", "height", "depth"]
        .iter()
        .any(|word| name.split(' ').any(|own| own == *word));
    match () {
        () if entity.is_any(&[E::AngularSize, E::AngularLocation]) => "angle".into(),
        () if is_standard => name.replace(' ', "_"),
        () if is_location => "linear_distance".into(),
        () => "size".into(),
    }
}

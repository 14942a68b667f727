//! Product and manufacturing information: every requirement, and the geometry that it is about.
//!
//! Semantic items are read first, each on its own. Callouts are then tied to them, and what no semantic
//! item claims becomes an [`Body::Annotation`]. Last, each item's aspects are resolved to geometry.

mod aspects;
mod callouts;
mod count;
mod datums;
mod dimensions;
mod fits;
mod holes;
mod identity;
mod linking;
mod measures;
mod notes;
mod occurrences;
mod properties;
mod resting;
mod text;
mod textures;
mod tolerances;
mod validation;

use la_arena::{Arena, Idx};
use rustc_hash::FxHashMap;

pub(crate) use aspects::{Aspect, AspectId, Auxiliary, Target};
pub(crate) use callouts::{Callout, CalloutId, View};
pub(crate) use datums::{Datum, DatumCell, DatumTarget};
pub(crate) use dimensions::{Dimension, Sized};
pub(crate) use text::ascii;
pub(crate) use textures::Texture;
pub(crate) use tolerances::Tolerance;
pub(crate) use validation::StatedCount;

use super::entity::{Entity, Step};
use super::products::Products;
use super::shapes::Shapes;
use super::topology::Topology;
use super::{Origin, PartId};
use crate::part21::RecordIndex;

pub(crate) type PmiId = Idx<Pmi>;

/// One requirement.
pub(crate) struct Pmi {
    /// The semantic entity, or the callout if there is none.
    pub origin: Origin,
    /// Its callout's name where it has one. Never empty.
    pub name: String,
    /// As an engineer writes it. Empty for a callout that is only strokes.
    pub text: String,
    pub body: Body,
    pub part: Option<PartId>,
    /// The placed uses of parts that it is confined to, if it is an assembly's.
    pub occurrences: Vec<super::OccurrenceId>,
    pub applies_to: Vec<Subject>,
    /// `applies_to`, resolved to geometry.
    pub geometry: Vec<Association>,
    /// Some of what it applies to has no geometry, so `geometry` is incomplete.
    pub is_partly_linked: bool,
    pub callouts: Vec<CalloutId>,
    /// The number of features, if it is a pattern: the 4 of "4X".
    pub count: Option<usize>,
    pub scope: Option<Scope>,
    /// Text that shares its callout, such as "SIM REQT 1".
    pub notes: Vec<String>,
}

pub(crate) enum Body {
    Dimension(Box<Dimension>),
    Tolerance(Box<Tolerance>),
    Datum(Datum),
    DatumTarget(DatumTarget),
    Texture(Texture),
    Note(String),
    /// A callout with no semantic twin, and what its graphics are named.
    Annotation {
        hint: String,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Aspect(AspectId),
    Dimension(PmiId),
    Part(PartId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Association {
    pub target: Target,
    /// The requirement is on something derived from the target, such as its axis.
    pub derived: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    AllAround,
    Between,
    AllOver,
}

impl Scope {
    pub fn words(self) -> &'static str {
        match self {
            Self::AllAround => "all around",
            Self::Between => "between",
            Self::AllOver => "all over",
        }
    }
}

impl Pmi {
    /// What it is within its label, such as `diameter` or `position`.
    pub fn kind(&self) -> String {
        match &self.body {
            Body::Dimension(dimension) => dimension.kind.clone(),
            Body::Tolerance(tolerance) => tolerance.kind.clone(),
            Body::Datum(_) => "datum".into(),
            Body::DatumTarget(target) if !target.shape.is_empty() => target.shape.replace(' ', "_"),
            Body::DatumTarget(_) => "datum_target".into(),
            Body::Texture(_) => "surface_texture".into(),
            Body::Note(_) => "note".into(),
            Body::Annotation { hint } if !hint.is_empty() => hint.replace(' ', "_"),
            Body::Annotation { .. } => "annotation".into(),
        }
    }

    pub fn is_semantic(&self) -> bool {
        !matches!(self.body, Body::Annotation { .. })
    }

    pub fn dimension(&self) -> Option<&Dimension> {
        if let Body::Dimension(dimension) = &self.body { Some(dimension) } else { None }
    }

    pub fn tolerance(&self) -> Option<&Tolerance> {
        if let Body::Tolerance(tolerance) = &self.body { Some(tolerance) } else { None }
    }

    pub fn datum(&self) -> Option<&Datum> {
        if let Body::Datum(datum) = &self.body { Some(datum) } else { None }
    }

    /// Its main value: a dimension's nominal, a tolerance's zone, a texture's first parameter.
    pub fn value(&self) -> Option<&super::Measure> {
        match &self.body {
            Body::Dimension(dimension) => dimension.size.nominal.as_ref(),
            Body::Tolerance(tolerance) => tolerance.value.as_ref(),
            Body::Texture(texture) => texture.parameters.first()?.value.as_ref(),
            _ => None,
        }
    }

    /// The unit that its values are in.
    pub fn unit(&self) -> Option<&super::Unit> {
        match &self.body {
            Body::Dimension(dimension) => dimension.size.unit(),
            Body::DatumTarget(target) => target.sizes.first().map(|size| &size.unit),
            _ => self.value().map(|value| &value.unit),
        }
    }
}

#[derive(Default)]
pub(crate) struct PmiSet {
    pub items: Arena<Pmi>,
    pub aspects: Arena<Aspect>,
    pub auxiliaries: Arena<Auxiliary>,
    pub callouts: Arena<Callout>,
    pub views: Vec<View>,
    /// The counts that the file gives of its own PMI.
    pub stated_counts: Vec<StatedCount>,
    /// Persistent ids of any instance, by its STEP id.
    pub uuids: FxHashMap<u64, String>,
}

/// The state shared by the readers of each kind.
struct Reader<'a> {
    step: &'a Step,
    products: &'a Products,
    topology: &'a Topology,
    set: PmiSet,
    aspects: aspects::Index,
    properties: &'a properties::Properties<'a>,
    qualifiers: measures::Qualifiers<'a>,
    /// Each item by the instances that a callout may name it through.
    by_record: FxHashMap<RecordIndex, PmiId>,
}

impl Reader<'_> {
    fn add(&mut self, entity: Entity<'_>, name: String, body: Body, applies_to: Vec<Subject>) -> PmiId {
        let pmi = Pmi {
            origin: entity.origin(),
            name,
            text: String::new(),
            body,
            part: self.products.owner(entity),
            occurrences: Vec::new(),
            applies_to,
            geometry: Vec::new(),
            is_partly_linked: false,
            callouts: Vec::new(),
            count: None,
            scope: None,
            notes: Vec::new(),
        };
        let id = self.set.items.alloc(pmi);
        self.by_record.insert(entity.index(), id);
        id
    }

    fn item(&self, entity: Entity<'_>) -> Option<PmiId> {
        self.by_record.get(&entity.index()).copied()
    }

    /// An entity that sounds like PMI but is not in the schema table must not vanish.
    fn warn_of_unread_entities(&self) {
        let sounds_like_pmi = |name: &str| {
            name.ends_with("_TOLERANCE") && !name.contains("QUALITY")
                || ["DIMENSIONAL_SIZE", "DIMENSIONAL_LOCATION", "DATUM", "HOLE_DEFINITION"]
                    .iter()
                    .any(|word| name.contains(word))
        };
        for entity in self.step.unknown(sounds_like_pmi) {
            if self.item(entity).is_none() && !self.aspects.contains(entity) {
                entity
                    .warn("unread-pmi", format!("{} is not a known form of PMI, and is left out", entity.type_name()));
            }
        }
    }
}

/// What the readers look things up in. It needs no topology, so it can be read beside that.
pub(super) struct Tables<'a>(properties::Properties<'a>, measures::Qualifiers<'a>);

impl<'a> Tables<'a> {
    pub fn read(step: &'a Step) -> Self {
        Self(properties::Properties::read(step), measures::Qualifiers::read(step))
    }
}

pub(super) fn read(
    step: &Step,
    Tables(properties, qualifiers): Tables<'_>,
    products: &Products,
    topology: &Topology,
    shapes: &Shapes,
) -> PmiSet {
    let mut reader = Reader {
        step,
        products,
        topology,
        set: PmiSet::default(),
        aspects: aspects::Index::default(),
        properties: &properties,
        qualifiers,
        by_record: FxHashMap::default(),
    };
    let read_semantic_items = || {
        reader.read_aspects();
        reader.read_datums();
        reader.read_dimensions();
        reader.read_holes();
        reader.read_tolerances();
        reader.read_textures();
    };
    let ((), (callouts, views, links)) = rayon::join(read_semantic_items, || callouts::read(step, &properties, shapes));
    (reader.set.callouts, reader.set.views) = (callouts, views);
    reader.read_notes(&links);
    reader.attach_callouts(&links);
    reader.resolve_geometry(&links);
    reader.count_features();
    reader.write_texts();
    reader.read_stated_counts();
    reader.read_uuids();
    reader.warn_of_unread_entities();
    reader.set
}

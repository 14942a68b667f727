//! Records to products, topology, units and PMI. The only layer that knows entity names.

mod assembly;
mod by_record;
mod digest;
mod entity;
mod graft;
mod graphics;
mod header;
mod mates;
mod measure;
#[cfg(feature = "view")]
mod meshes;
mod placed;
pub(crate) mod pmi;
mod products;
mod reassembly;
mod schema;
mod shape;
mod shapes;
pub(crate) mod stamps;
mod tessellation;
mod topology;
mod units;

use std::borrow::Cow;
use std::sync::OnceLock;

use la_arena::{Arena, Idx};
use rayon::prelude::*;

pub(crate) use assembly::{Occurrence, OccurrenceId};
pub(crate) use digest::Digests;
pub(crate) use entity::full_entity_name;
use entity::{Entity, Step};
pub(crate) use graft::{Definition, Graft, Numbering};
pub(crate) use header::Header;
pub(crate) use mates::{End, Fit, Mate};
pub(crate) use measure::{FaceMeasure, Feature, Patch};
pub(crate) use placed::Placed;
pub(crate) use products::{Part, PartId};
pub(crate) use reassembly::Replacement;
pub(crate) use shape::Corners;
pub(crate) use tessellation::Coordinates;
pub(crate) use topology::{Edge, EdgeId, Face, FaceId, Shell, ShellId};
pub(crate) use units::{Measure, Quantity, Unit};

use crate::diagnostic::{Place, Result, Warning};
use crate::part21::{File, RecordIndex};

/// The instance that an item of the model was read from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Origin {
    pub step_id: u64,
    record: RecordIndex,
}

impl Entity<'_> {
    fn origin(self) -> Origin {
        Origin { step_id: self.id(), record: self.index() }
    }
}

/// The ids of an arena, for cheap work on each on all cores.
pub(crate) fn par_ids<T>(arena: &Arena<T>) -> impl IndexedParallelIterator<Item = Idx<T>> + use<T> {
    (0..arena.len() as u32).into_par_iter().with_min_len(64).map(|index| Idx::from_raw(index.into()))
}

/// What one STEP file says. Items of each kind stand in order of their STEP ids.
pub(crate) struct Model {
    step: Step,
    pub header: Header,
    pub parts: Arena<Part>,
    pub occurrences: Arena<Occurrence>,
    pub shells: Arena<Shell>,
    pub faces: Arena<Face>,
    pub edges: Arena<Edge>,
    pub pmi: pmi::PmiSet,
    /// The STEP ids of `edges`, which rise.
    edge_ids: Vec<u64>,
    mapped_parts: Vec<shapes::MappedPart>,
    /// What [`Self::mates`] takes for a contact.
    pub fit: Fit,
    measures: OnceLock<measure::Measures>,
    mates: OnceLock<mates::Mates>,
}

/// What will be asked of a model. All else is decoded only when it is asked for, and no answer depends on this.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// Another core takes the file's hash while one reads the model.
    #[default]
    Everything,
    Pmi,
}

impl Model {
    pub fn read(file: File, wanted: Wanted) -> Result<Self> {
        Self::of(Step::new(file), wanted)
    }

    fn of(step: Step, wanted: Wanted) -> Result<Self> {
        let header = header::read(&step)?;
        let read = || {
            let (mut topology, (mut products, tables)) =
                rayon::join(|| topology::read(&step), || (products::read(&step), pmi::Tables::read(&step)));
            let shapes = shapes::read(&step, &mut products, &mut topology)?;
            let (pmi, occurrences) = rayon::join(
                || pmi::read(&step, tables, &products, &topology, &shapes),
                || assembly::read(&step, &products, &shapes),
            );
            Ok((topology, products, shapes, occurrences?, pmi))
        };
        let (read, _): (Result<_>, _) =
            rayon::join(read, || (wanted == Wanted::Everything).then(|| step.file.sha256()));
        let (topology, mut products, shapes, occurrences, mut pmi) = read?;
        assembly::link(&mut products.parts, &occurrences);
        pmi.find_occurrences(&step, &occurrences);
        let (parts, topology::Topology { shells, faces, edges, .. }) = (products.parts, topology);
        let edge_ids = edges.values().map(|edge| edge.origin.step_id).collect();
        let mut model = Self {
            step,
            header,
            parts,
            occurrences,
            shells,
            faces,
            edges,
            pmi,
            edge_ids,
            mapped_parts: shapes.mapped_parts,
            fit: Fit::default(),
            measures: OnceLock::new(),
            mates: OnceLock::new(),
        };
        model.rest_helpers_on_faces();
        model.warn_of_missing_geometry();
        Ok(model)
    }

    fn warn_of_missing_geometry(&self) {
        if !self.faces.is_empty() {
            return;
        }
        let external = self.parts.values().filter(|part| part.external_file.is_some()).count();
        let cause = match external {
            0 if self.step.all(schema::E::Curve).is_empty() => "it has no faces".to_owned(),
            0 => "it has curves but no faces".to_owned(),
            _ => format!("it refers to {} in other files", crate::number::counted(external, "part")),
        };
        let message = format!("the file has no geometry: {cause}");
        self.step.warn(Warning::new("no-geometry", Place::file(self.file_name()), message));
    }

    fn entity(&self, origin: Origin) -> Entity<'_> {
        self.step.get(origin.record)
    }

    /// The file, as the user named it.
    pub fn file_name(&self) -> &str {
        self.step.file.name()
    }

    pub fn sha256(&self) -> String {
        self.step.file.sha256()
    }

    /// The encoding that raw bytes in strings were read in.
    pub fn encoding(&self) -> &'static str {
        self.step.file.encoding.name()
    }

    pub fn instances(&self) -> usize {
        self.step.file.len()
    }

    /// False if `--recover` stepped over a part of the file.
    pub fn is_complete(&self) -> bool {
        self.step.file.complete
    }

    /// The entity's name in upper case; for a complex instance its leaf entities, joined by `+`.
    pub fn step_type(&self, origin: Origin) -> Cow<'static, str> {
        self.entity(origin).owned_type_name()
    }

    /// The name that the file gives a face or an edge, with any stamp in it.
    pub fn name_of(&self, origin: Origin) -> Cow<'_, str> {
        self.entity(origin).attr("name").borrowed_label()
    }

    pub fn origin_of(&self, target: pmi::Target) -> Origin {
        match target {
            pmi::Target::Face(face) => self.faces[face].origin,
            pmi::Target::Edge(edge) => self.edges[edge].origin,
            pmi::Target::Auxiliary(auxiliary) => self.pmi.auxiliaries[auxiliary].origin,
            pmi::Target::Part(part) => self.parts[part].origin,
        }
    }

    pub fn place(&self, origin: Origin) -> Place {
        self.entity(origin).place()
    }

    /// The entity of any instance, for telling users what a `#id` is.
    pub fn step_type_of_id(&self, step_id: u64) -> Option<&str> {
        self.step.by_id(step_id).map(Entity::type_name)
    }

    /// Warnings from reading, and from every measure taken so far.
    pub fn warnings(&self) -> Vec<Warning> {
        self.step.warnings()
    }

    /// The faces of a part's own shape, each once, without helper geometry.
    pub fn faces_of(&self, part: PartId) -> Vec<FaceId> {
        let shells = self.parts[part].shells.iter().map(|&(shell, _)| shell).collect::<std::collections::BTreeSet<_>>();
        let shells = shells.into_iter().map(|shell| &self.shells[shell]).filter(|shell| !shell.supplemental);
        let mut faces: Vec<_> = shells.flat_map(|shell| shell.faces.iter().copied()).collect();
        faces.sort_unstable();
        faces.dedup();
        faces
    }

    /// Where a face's shell first stands in a part.
    pub fn frame_in(&self, part: PartId, face: FaceId) -> crate::geometry::Frame {
        let moved = self.parts[part].shells.iter().any(|(_, frame)| *frame != crate::geometry::Frame::IDENTITY);
        let mut shells = self.parts[part].shells.iter().filter(|_| moved);
        shells.find(|(shell, _)| self.shells[*shell].faces.contains(&face)).map(|(_, frame)| *frame).unwrap_or_default()
    }

    /// The parts that are no other part's component.
    pub fn roots(&self) -> impl Iterator<Item = PartId> {
        self.parts.iter().filter(|(_, part)| part.uses.is_empty()).map(|(id, _)| id)
    }
}

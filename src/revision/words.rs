//! Changes of geometry and of assemblies, as an engineer would say them.

use std::collections::BTreeMap;

use super::parts::{expected_frame, is_same_frame};
use super::shape::{FINE, Form, Print, Region, SAME_DIRECTION, Shape, is_unturned};
use super::{Difference, Pairing, Status};
use crate::geometry::{Frame, Point};
use crate::model::{FaceId, Feature, OccurrenceId, PartId, Unit};
use crate::network::{Network, NodeId};
use crate::number::{counted, fixed, places};

/// The rank of a line that says only that an outline has changed.
const MINOR: u8 = 5;

/// Writes sizes in a part's own unit.
struct Ruler<'a>(Option<&'a Unit>);

fn rounded(value: f64, decimals: i32) -> String {
    let value = (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals);
    fixed(value, places(value))
}

impl Ruler<'_> {
    fn unit(&self) -> (f64, &str) {
        self.0.filter(|unit| unit.symbol == "in").map_or((1.0, "mm"), |unit| (unit.factor, "in"))
    }

    /// As on a drawing, with no unit.
    fn size(&self, millimetres: f64) -> String {
        rounded(millimetres / self.unit().0, if self.unit().1 == "mm" { 4 } else { 5 })
    }

    fn areas(&self, old: f64, new: f64) -> String {
        let (factor, symbol) = self.unit();
        let [old, new] = [old, new].map(|area| rounded(area / factor / factor, if symbol == "mm" { 2 } else { 4 }));
        if old == new { "outline changed".into() } else { format!("area {old} → {new} {symbol}²") }
    }

    fn shift(&self, by: Point) -> String {
        let along = (0..3).find(|&axis| by[axis].abs() > by.length() * (1.0 - 1e-6));
        let direction =
            along.map(|axis| format!(" along {}{}", if by[axis] < 0.0 { '−' } else { '+' }, ["X", "Y", "Z"][axis]));
        format!("moved {} {}{}", self.size(by.length()), self.unit().1, direction.unwrap_or_default())
    }

    /// How something has gone from one frame to another.
    fn motion(&self, from: &Frame, to: &Frame) -> String {
        let turn = glam::DQuat::from_mat3(&(to.matrix3 * from.matrix3.inverse()))
            .normalize()
            .angle_between(glam::DQuat::IDENTITY);
        let in_full = |by: Point| match self.shift(by) {
            words if words.contains("along") => words,
            words => format!("{words} ({})", by.to_array().map(|own| self.size(own)).join(", ")),
        };
        let shift = Some(to.translation - from.translation).filter(|by| by.length() > FINE).map(in_full);
        let turn =
            (!is_unturned(&(*to * from.inverse()))).then(|| format!("turned {}°", rounded(turn.to_degrees(), 3)));
        turn.into_iter().chain(shift).collect::<Vec<_>>().join(" and ")
    }
}

pub(crate) fn motion_in_words(from: &Frame, to: &Frame) -> String {
    Some(Ruler(None).motion(from, to)).filter(|words| !words.is_empty()).unwrap_or("moved by less than 0.001 mm".into())
}

/// Changes that read the same, as one line each. Lower ranks come first.
#[derive(Default)]
struct Lines(BTreeMap<Wording, Tally>);

/// A rank, a text and a status.
type Wording = (u8, String, Status);

/// How many changes, and their old and new items.
type Tally = (usize, [Vec<NodeId>; 2]);

impl Lines {
    fn add(&mut self, rank: u8, text: String, status: Status, items: [Vec<NodeId>; 2]) {
        let (count, all) = self.0.entry((rank, text, status)).or_default();
        *count += 1;
        all.iter_mut().zip(items).for_each(|(all, own)| all.extend(own));
    }

    fn finish(self, prefix: &str) -> Vec<Difference> {
        let line = |((rank, text, status), (count, items)): (Wording, Tally)| {
            let text = match text.strip_prefix("face ") {
                _ if count == 1 => format!("{prefix}{text}"),
                Some(rest) => format!("{prefix}{} {rest}", counted(count, "face")),
                None => format!("{prefix}{count}× {text}"),
            };
            Difference { status, text, items, is_minor: rank == MINOR }
        };
        self.0.into_iter().map(line).collect()
    }
}

pub(super) fn of_assembly(
    networks: [&Network; 2],
    parts: &[Pairing<PartId>],
    occurrences: &[Pairing<OccurrenceId>],
    motions: &BTreeMap<PartId, Frame>,
) -> Vec<Difference> {
    let (models, mut lines) = (networks.map(|network| &network.model), Lines::default());
    for own in parts.iter().filter(|own| !own.is_match()) {
        let side = usize::from(own.old.is_empty());
        let (part, mut items) = (own.side(side)[0], [Vec::new(), Vec::new()]);
        items[side] = models[side].faces_of(part).into_iter().map(|face| networks[side].node_of(face)).collect();
        items[side].insert(0, networks[side].node_of(part));
        lines.add(0, format!("part {} {}", models[side].parts[part].name, own.status().name()), own.status(), items);
    }
    for own in occurrences.iter().filter(|own| own.is_changed) {
        let side = usize::from(!own.new.is_empty());
        let (occurrence, name) =
            (&models[side].occurrences[own.side(side)[0]], |part: PartId| &models[side].parts[part].name);
        let what =
            match own.old.first().filter(|_| own.is_match()).map(|&old| (old, expected_frame(models[0], old, motions)))
            {
                Some((old, _)) if models[0].occurrences[old].quantity != occurrence.quantity => {
                    "has another quantity".into()
                }
                Some((_, before)) => Ruler(models[1].parts[occurrence.parent].unit.as_ref())
                    .motion(&before, &occurrence.frame.unwrap_or_default()),
                None => own.status().name().into(),
            };
        let nodes = own.clone().map(|side, id| networks[side].node_of(id));
        lines.add(
            1,
            format!("{} in {} {what}", name(occurrence.child), name(occurrence.parent)),
            own.status(),
            [nodes.old, nodes.new],
        );
    }
    lines.finish("")
}

pub(super) fn of_shape(networks: [&Network; 2], parts: [Option<PartId>; 2], shape: &Shape) -> Vec<Difference> {
    let part = parts[1].map(|part| &networks[1].model.parts[part]);
    let (ruler, mut lines) = (Ruler(part.and_then(|part| part.unit.as_ref())), Lines::default());
    let part_nodes = [0, 1].map(|side| Vec::from_iter(parts[side].map(|part| networks[side].node_of(part))));
    if !is_same_frame(&shape.motion, &Frame::IDENTITY) {
        let how = if shape.is_symmetric {
            "turned, and being symmetric it fits in several ways".into()
        } else {
            ruler.motion(&Frame::IDENTITY, &shape.motion)
        };
        lines.add(0, format!("the whole part {how}"), Status::Modified, part_nodes.clone());
    }
    if let [Some(old), Some(new)] = parts {
        let [old, new] = [(0, old), (1, new)].map(|(side, part)| &networks[side].model.parts[part]);
        if old.external_file != new.external_file {
            lines.add(0, "its geometry is in another file".into(), Status::Modified, part_nodes.clone());
        }
        if !has_same_copies(old, new, &shape.motion) {
            lines.add(0, "the copies of one of its bodies have changed".into(), Status::Modified, part_nodes);
        }
    }
    let is_loose = |own: &&Region| {
        let side = usize::from(own.faces.old.is_empty());
        own.faces.side(1 - side).is_empty()
            && own.prints[side].is_some()
            && feature(networks[side], own.faces.side(side)).is_none()
    };
    let (loose, others): (Vec<_>, Vec<_>) = shape.regions.iter().partition(is_loose);
    for (side, status) in [(0, Status::Removed), (1, Status::Added)] {
        let prints: BTreeMap<_, _> = loose
            .iter()
            .filter_map(|own| Some((own.faces.side(side), own.prints[side].as_ref()?)))
            .flat_map(|(faces, print)| faces.iter().map(move |&face| (face, print)))
            .collect();
        for faces in networks[side].model.touching(&Vec::from_iter(prints.keys().copied())) {
            let mut items = [Vec::new(), Vec::new()];
            items[side] = faces.iter().map(|&face| networks[side].node_of(face)).collect();
            let what =
                of_feature(networks[side], &ruler, &faces, &Vec::from_iter(faces.iter().map(|face| prints[face])));
            lines.add(4, format!("{what} {}", status.name()), status, items);
        }
    }
    for region in others {
        let (rank, status, text) = of_region(networks, &ruler, region);
        let nodes = region.faces.clone().map(|side, face| networks[side].node_of(face));
        lines.add(rank, text, status, [nodes.old, nodes.new]);
    }
    let is_one_of_several = networks[1].model.parts.values().filter(|part| !part.shells.is_empty()).count() > 1;
    lines.finish(&part.filter(|_| is_one_of_several).map(|part| format!("{}: ", part.name)).unwrap_or_default())
}

/// Faces are compared where their shell first stands. This compares the shell's other places.
fn has_same_copies(old: &crate::model::Part, new: &crate::model::Part, motion: &Frame) -> bool {
    let copies = |part: &crate::model::Part, motion: Frame| {
        let mut counts = BTreeMap::<_, usize>::new();
        part.shells.iter().for_each(|(shell, _)| *counts.entry(shell).or_default() += 1);
        part.shells
            .iter()
            .filter(|(shell, _)| counts[shell] > 1)
            .map(|(_, frame)| (motion * *frame).translation)
            .collect::<Vec<_>>()
    };
    let (old, new) = (copies(old, *motion), copies(new, Frame::IDENTITY));
    let places = super::pairing::Places::of(new.iter().copied().enumerate());
    old.len() == new.len() && old.iter().all(|&at| places.within(at, FINE).next().is_some())
}

fn feature<'a>(network: &'a Network, faces: &[FaceId]) -> Option<&'a Feature> {
    let measures = network.model.measures();
    Some(&measures.features[*measures.feature_of.get(*faces.first()?)?])
}

/// Such as `hole`, and `⌀8`.
fn noun(ruler: &Ruler<'_>, print: &Print, feature: Option<&Feature>) -> (&'static str, String) {
    let radius = format!(" R{}", ruler.size(print.radius));
    match (feature, print.form) {
        (Some(feature), _) => (feature.kind(), format!(" ⌀{}", ruler.size(feature.diameter))),
        (_, Form::Plane) => ("plane", String::new()),
        (_, Form::Cylinder) => ("cylinder", radius),
        (_, Form::Cone) => ("cone", format!(" {}°", rounded(2.0 * print.second.to_degrees(), 3))),
        (_, Form::Sphere) => ("sphere", radius),
        (_, Form::Torus) => ("torus", radius),
        (_, Form::Free) => ("free-form face", String::new()),
    }
}

/// Names faces that touch each other, and that came or went together.
fn of_feature(network: &Network, ruler: &Ruler<'_>, faces: &[FaceId], prints: &[&Print]) -> String {
    let model = &network.model;
    let is_smooth = |edge: &&crate::model::EdgeId| {
        model.measures().edges.get(**edge).and_then(|own| own.convexity).is_some_and(|own| own.name() == "smooth")
    };
    let is_blend = |&face: &FaceId| {
        model.faces[face].edges.iter().filter(is_smooth).filter(|&&edge| model.edges[edge].faces.len() > 1).count() >= 2
    };
    let radius = prints.iter().map(|print| print.radius).fold(0.0, f64::max);
    let is_fillet = radius > 0.0
        && faces.iter().all(is_blend)
        && prints.iter().all(|own| own.form == Form::Free || (own.radius - radius).abs() <= FINE);
    let helper = if model.shells.values().any(|shell| shell.supplemental && shell.faces.contains(&faces[0])) {
        "helper "
    } else {
        ""
    };
    match prints {
        _ if is_fillet => format!("{helper}fillet R{}", ruler.size(radius)),
        [only] => format!("{helper}{}{}", noun(ruler, only, None).0, noun(ruler, only, None).1),
        _ => format!("{helper}feature of {} faces", faces.len()),
    }
}

fn of_region(networks: [&Network; 2], ruler: &Ruler<'_>, Region { faces, prints }: &Region) -> (u8, Status, String) {
    let features = [0, 1].map(|side| feature(networks[side], faces.side(side)));
    let name_of = |side: usize, face: FaceId| {
        let name = &networks[side].graph[networks[side].node_of(face)].own_name;
        // A numbered name would keep the lines of a pattern apart.
        let is_word = name.contains(char::is_alphabetic) && !name.ends_with(|c: char| c.is_ascii_digit());
        (is_word && networks[side].lookup(name, "face").is_ok()).then(|| format!("{name}: "))
    };
    let name = [1, 0].into_iter().find_map(|side| name_of(side, *faces.side(side).first()?)).unwrap_or_default();
    let nouns = [0, 1].map(|side| prints[side].as_ref().map(|print| noun(ruler, print, features[side])));
    let ([Some(old), Some(new)], [Some((noun, before)), Some((_, after))]) = (prints, &nouns) else {
        let side = usize::from(faces.old.is_empty());
        let (noun, size) = nouns[side].clone().unwrap_or(("face that cannot be measured", String::new()));
        let depth = features[side].map(|own| {
            if own.is_through {
                ", through,".into()
            } else {
                format!(", {} {},", ruler.size(own.depth), if own.is_hole { "deep" } else { "long" })
            }
        });
        return (
            if features[side].is_some() { 2 } else { 4 },
            faces.status(),
            format!("{name}{noun}{size}{} {}", depth.unwrap_or_default(), faces.status().name()),
        );
    };
    if faces.is_ambiguous {
        return (
            3,
            Status::Ambiguous,
            format!("{name}{noun}{before} changed, and may now be any of {}", counted(faces.new.len(), "face")),
        );
    }
    let is_resized =
        before != after && (old.radius - new.radius).abs().max((old.second - new.second).abs()) > SAME_DIRECTION;
    let shift = if old.is_same_size(new) { Some(new.centre - old.centre) } else { old.offset_to(new) };
    let least = if shift == old.offset_to(new) || old.offset_to(new).is_some_and(|own| own.length() > FINE) {
        FINE
    } else {
        0.02
    };
    let shift = shift.filter(|by| by.length() > least).map(|by| ruler.shift(by));
    let turn = Some(old.turn_to(new)).filter(|turn| *turn > SAME_DIRECTION && old.offset_to(new).is_some());
    let depths = features[0].zip(features[1]).filter(|(a, b)| (a.depth - b.depth).abs() > 0.005);
    let pieces = [0, 1].map(|side| networks[side].model.touching(faces.side(side)).len());
    let (status, cut) = match pieces {
        [a, b] if a < b => (Status::Split, Some(format!("split into {b}"))),
        [a, b] if a > b => (Status::Merged, Some(format!("merged from {a}"))),
        _ => (Status::Modified, None),
    };
    let turn = turn.map(|turn| format!("tilted {}°", rounded(turn.to_degrees(), 3)));
    let depth = depths.map(|(a, b)| {
        format!("{} {} → {}", if b.is_hole { "depth" } else { "length" }, ruler.size(a.depth), ruler.size(b.depth))
    });
    let said: Vec<_> = [shift.filter(|_| turn.is_none()), turn, depth, cut].into_iter().flatten().collect();
    match (is_resized, said.join(", ")) {
        (true, said) => {
            (1, status, format!("{name}{noun}{before} →{after}{}{said}", if said.is_empty() { "" } else { ", " }))
        }
        (false, said) if said.is_empty() => {
            (MINOR, status, format!("{name}{noun}{before} {}", ruler.areas(old.area, new.area)))
        }
        (false, said) if name.is_empty() && features[0].is_none() && old.is_same_size(new) => {
            (3, status, format!("face {said}"))
        }
        (false, said) => (3, status, format!("{name}{noun}{before} {said}")),
    }
}

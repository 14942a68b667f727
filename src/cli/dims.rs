//! `stepgraph dims`

use std::path::PathBuf;

use clap::ValueEnum;
use serde_json::{Value, json};

use super::Status;
use super::console::Console;
use super::reading::Reading;
use super::table::{self, Format, Output};
use crate::diagnostic::Result;
use crate::model::{Edge, Face, Quantity, Unit};
use crate::network::{Label, Network, NodeId, Property as P};
use crate::number::{fixed, places, tidy};

/// Measure each face and edge
///
/// CSV and JSON have the same columns in every row, and an empty cell where a measure does not apply.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  stepgraph dims part.stp --of features\n  stepgraph dims part.stp --unit in --format csv > dims.csv"
)]
pub(super) struct Args {
    /// A STEP file, or - for standard input
    file: PathBuf,

    /// What gets a row
    #[arg(long, value_enum, value_delimiter = ',', default_value = "faces,edges")]
    of: Vec<Subject>,

    /// The unit of length, such as mm, in or m
    #[arg(long, default_value = "mm", value_parser = length_unit)]
    unit: Unit,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
enum Subject {
    Faces,
    Edges,
    /// Holes and bosses, each once however many faces it has
    Features,
    Parts,
}

fn length_unit(name: &str) -> Result<Unit, &'static str> {
    Unit::named(name).filter(|unit| unit.quantity == Quantity::Length).ok_or("write mm, cm, m, um, in, ft or mil")
}

/// A column's name, its property, its position if that is a list, and the power of length that it has.
type Column = (&'static str, P, Option<usize>, i32);

const MEASURES: &[Column] = &[
    ("radius", P::RadiusMm, None, 1),
    ("length", P::LengthMm, None, 1),
    ("chord", P::ChordMm, None, 1),
    ("convexity", P::Convexity, None, 0),
    ("area", P::AreaMm2, None, 2),
    ("volume", P::VolumeMm3, None, 3),
    ("centroid_x", P::CentroidMm, Some(0), 1),
    ("centroid_y", P::CentroidMm, Some(1), 1),
    ("centroid_z", P::CentroidMm, Some(2), 1),
    ("direction_x", P::Direction, Some(0), 0),
    ("direction_y", P::Direction, Some(1), 0),
    ("direction_z", P::Direction, Some(2), 0),
    ("min_x", P::BoundsMm, Some(0), 1),
    ("min_y", P::BoundsMm, Some(1), 1),
    ("min_z", P::BoundsMm, Some(2), 1),
    ("max_x", P::BoundsMm, Some(3), 1),
    ("max_y", P::BoundsMm, Some(4), 1),
    ("max_z", P::BoundsMm, Some(5), 1),
    ("feature", P::Feature, None, 0),
    ("feature_id", P::FeatureId, None, 0),
    ("diameter", P::DiameterMm, None, 1),
    ("depth", P::DepthMm, None, 1),
    ("through", P::Through, None, 0),
];

const FIRST: [&str; 7] = ["id", "type", "step_id", "name", "part", "kind", "unit"];

impl Subject {
    /// The columns that fit a terminal.
    fn shown(self) -> &'static [&'static str] {
        match self {
            Self::Faces => &[
                "step_id",
                "kind",
                "area",
                "radius",
                "centroid_x",
                "centroid_y",
                "centroid_z",
                "feature",
                "depth",
                "faces",
            ],
            Self::Edges => &["step_id", "kind", "length", "chord", "radius", "convexity", "faces"],
            Self::Features => {
                &["kind", "diameter", "depth", "through", "centroid_x", "centroid_y", "centroid_z", "faces"]
            }
            Self::Parts => &["name", "area", "volume", "min_x", "min_y", "min_z", "max_x", "max_y", "max_z"],
        }
    }
}

impl Args {
    pub fn run(mut self, console: &mut Console) -> Result<Status> {
        self.reading.measure = true;
        let network = self.reading.one(console, &self.file)?;
        let header: Vec<_> = FIRST.into_iter().chain(MEASURES.iter().map(|column| column.0)).chain(["faces"]).collect();
        if self.output.format != Format::Table {
            let rows = self.of.iter().flat_map(|&subject| self.rows(network, subject)).collect();
            return self.output.rows(console, "dims", &header, rows).map(|()| Status::Done);
        }
        for &subject in &self.of {
            let rows = self.rows(network, subject);
            let title = subject.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
            console.line(format!("{} {title}, in {}", rows.len(), self.unit.symbol))?;
            let positions: Vec<_> =
                subject.shown().iter().filter_map(|name| header.iter().position(|own| own == name)).collect();
            let cells: Vec<_> =
                rows.iter().map(|row| positions.iter().map(|&at| self.cell(&row[at])).collect()).collect();
            table::print(console, subject.shown(), &cells)?;
            console.line("")?;
        }
        Ok(Status::Done)
    }

    fn cell(&self, value: &Value) -> String {
        let most = (3.0 + self.unit.factor.log10()).round().max(0.0) as usize;
        match value {
            Value::Number(number) if number.is_f64() => {
                number.as_f64().map(|own| fixed(own, places(own).min(most))).unwrap_or_default()
            }
            Value::Number(id) => format!("#{id}"),
            Value::Array(ids) if ids.len() > 6 => format!("{} … {} in all", self.cell(&ids[..4].into()), ids.len()),
            Value::Array(ids) => ids.iter().map(|id| self.cell(id)).collect::<Vec<_>>().join(" "),
            other => table::plain(other),
        }
    }

    fn rows(&self, network: &Network, subject: Subject) -> Vec<Vec<Value>> {
        let of_label = |label| network.nodes(label).map(|node| self.row(network, node)).collect();
        let feature = |feature: &crate::model::Feature| {
            let mut row = self.row(network, network.node_of(feature.faces[0]));
            let moments: crate::geometry::Moments =
                feature.faces.iter().map(|&face| network.model.measures().faces[face].moments).sum();
            (row[1], row[5]) = (json!("feature"), json!(feature.kind()));
            for (cell, &(_, property, position, power)) in row[FIRST.len()..].iter_mut().zip(MEASURES) {
                let scaled = |value: f64| json!(tidy(crate::network::rounded(value) / self.unit.factor.powi(power)));
                match (property, position) {
                    (P::AreaMm2, _) => *cell = scaled(moments.area),
                    (P::CentroidMm, Some(axis)) => *cell = scaled(feature.axis.origin[axis]),
                    (P::BoundsMm, _) => *cell = Value::Null,
                    _ => {}
                }
            }
            row.splice(
                row.len() - 1..,
                [feature.faces.iter().map(|&face| network.model.faces[face].origin.step_id).collect()],
            );
            row
        };
        match subject {
            Subject::Faces => of_label(Label::Face),
            Subject::Edges => of_label(Label::Edge),
            Subject::Parts => of_label(Label::Part),
            Subject::Features => network.model.measures().features.iter().map(feature).collect(),
        }
    }

    /// The last cell has a face's neighbours, or the faces that an edge joins.
    fn row(&self, network: &Network, id: NodeId) -> Vec<Value> {
        let (model, node) = (&network.model, &network.graph[id]);
        let joined = network.item_of::<Edge>(id).map(|edge| &model.edges[edge].faces);
        let face = network.item_of::<Face>(id).or(joined.and_then(|faces| faces.first().copied()));
        let part =
            face.and_then(|face| model.faces[face].part).or(network.item_of(id)).map(|part| &model.parts[part].name);
        let kind = node.properties.text(P::Surface).or(node.properties.text(P::Curve));
        let first =
            json!([network.id(id), node.label.key_prefix(), node.step_id, node.name(), part, kind, self.unit.symbol]);
        let measure = |&(_, property, position, power): &Column| {
            let value = json!(node.properties.get(property));
            match position.map_or(&value, |position| &value[position]) {
                Value::Number(number) if power > 0 => {
                    json!(number.as_f64().map(|own| tidy(own / self.unit.factor.powi(power))))
                }
                other => other.clone(),
            }
        };
        let faces = joined.map_or_else(
            || json!(node.properties.get(P::Neighbours)),
            |faces| faces.iter().map(|&face| model.faces[face].origin.step_id).collect(),
        );
        first.as_array().into_iter().flatten().cloned().chain(MEASURES.iter().map(measure)).chain([faces]).collect()
    }
}

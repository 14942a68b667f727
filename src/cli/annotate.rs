//! `stepgraph annotate`

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::Status;
use super::console::Console;
use super::reading::Reading;
use super::table::{self, Format, Output};
use crate::annotate::{Editor, Position};
use crate::diagnostic::{Error, Result};
use crate::files::Draft;
use crate::knowledge::{COLUMNS, Carrier, Item, Kind, Lock, Sheet};
use crate::network::{Label, Network, NodeId, Relation, is_numbered};
use crate::number::counted;

/// Add, edit, list and remove the knowledge on a part, face, edge or PMI item
///
/// The index is made if there is none. Edits keep its comments and anything else that stepgraph does not know.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A STEP file
    file: PathBuf,

    /// What the knowledge is about
    item: Option<String>,

    #[command(flatten)]
    said: Said,

    #[command(flatten)]
    action: Action,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    reading: Reading,
}

const EXAMPLES: &str = "Examples:
  stepgraph annotate part.stp \"Linear Size.1\" --intent \"Clears an M30 bolt\" --option \"Any clearance\" --min 32
  stepgraph annotate part.stp --list
  stepgraph annotate part.stp --edit 1.2 --max 40
  stepgraph annotate part.stp --import review.csv";

#[derive(clap::Args)]
#[command(next_help_heading = "Knowledge")]
struct Said {
    /// What it is for
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    intent: Vec<String>,
    /// The evidence for it
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    justification: Vec<String>,
    /// What was chosen
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    decision: Vec<String>,
    /// What else would do
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    option: Vec<String>,
    /// A file or link that it cites
    #[arg(long, value_name = "PATH")]
    document: Vec<String>,
    /// An item whose change puts it in doubt
    #[arg(long, value_name = "ITEM")]
    depends_on: Vec<String>,
    /// The least value that the option allows
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    min: Option<String>,
    /// The greatest value that the option allows
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    max: Option<String>,
    /// The unit of --min and --max [default: the item's]
    #[arg(long)]
    unit: Option<String>,
    /// pictorial, symbolic, linguistic, virtual or algorithmic
    #[arg(long, value_parser = |name: &str| Carrier::parse(name).ok_or("it is none of the five carriers"))]
    carrier: Option<Carrier>,
    /// Your company's own finer type
    #[arg(long)]
    subtype: Option<String>,
    /// Who says so
    #[arg(long)]
    author: Option<String>,
    /// When
    #[arg(long)]
    date: Option<String>,
}

#[derive(clap::Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Instead of adding")]
struct Action {
    /// List the knowledge, with its numbers; of ITEM, if one is named
    #[arg(long)]
    list: bool,
    /// Change the piece with this number to what the other options say
    #[arg(long, value_name = "N.M", value_parser = position)]
    edit: Option<Position>,
    /// Remove a piece or an entry by its number, or without one all that is on ITEM
    #[arg(long, value_name = "N[.M]", num_args = 0.., value_parser = position)]
    remove: Option<Vec<Position>>,
    /// Say that stale knowledge still holds: an entry by its number, or without one all that is on ITEM
    #[arg(long, value_name = "N", num_args = 0.., value_parser = position)]
    confirm: Option<Vec<Position>>,
    /// Move the entry with this number, such as an unresolved one, to ITEM
    #[arg(long, value_name = "N", requires = "item", value_parser = position)]
    attach: Option<Position>,
    /// Add the rows of a spreadsheet's CSV
    #[arg(long, value_name = "CSV", conflicts_with = "item")]
    import: Option<PathBuf>,
    /// Write the knowledge as CSV for a spreadsheet; - for standard output
    #[arg(long, value_name = "CSV")]
    export: Option<PathBuf>,
}

fn position(text: &str) -> Result<Position, &'static str> {
    Position::parse(text).ok_or("write a number as --list shows it, such as 3 or 3.2")
}

impl Said {
    fn texts(&self) -> Vec<(Kind, String)> {
        let lists = Kind::ALL.into_iter().zip([&self.intent, &self.justification, &self.decision, &self.option]);
        lists.flat_map(|(kind, texts)| texts.iter().map(move |text| (kind, text.clone()))).collect()
    }

    fn is_empty(&self) -> bool {
        let words = [&self.min, &self.max, &self.unit, &self.subtype, &self.author, &self.date];
        self.texts().is_empty()
            && self.document.is_empty()
            && self.depends_on.is_empty()
            && self.carrier.is_none()
            && words.iter().all(|own| own.is_none())
    }

    /// An item with the details that were given, and otherwise its own.
    fn details(&self, editor: &Editor<'_>, own: Item) -> Result<Item> {
        let or = |given: &Option<String>, own: &String| given.as_ref().unwrap_or(own).trim().to_owned();
        let [min, max, unit] = [or(&self.min, &own.min), or(&self.max, &own.max), or(&self.unit, &own.unit)];
        let given = |list: &[String]| list.iter().filter(|own| !own.is_empty()).cloned().collect::<Vec<_>>();
        let documents = given(&self.document).iter().map(|path| editor.document(path)).collect();
        let item = Item {
            documents: if self.document.is_empty() { own.documents.clone() } else { documents },
            depends_on: if self.depends_on.is_empty() {
                own.depends_on.clone()
            } else {
                editor.dependencies(&given(&self.depends_on))?
            },
            carrier: self.carrier.or(own.carrier),
            subtype: or(&self.subtype, &own.subtype),
            author: or(&self.author, &own.author),
            date: or(&self.date, &own.date),
            ..own
        };
        item.with_range(&min, &max, &unit).map_err(Error::usage)
    }
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let Action { edit, remove, confirm, attach, import, export, .. } = &self.action;
        let takes_no_text = remove.is_some() || confirm.is_some() || attach.is_some() || import.is_some();
        if !self.said.is_empty() && (takes_no_text || self.action.list || export.is_some()) {
            return Err(Error::usage("knowledge can be given only to add it, or with --edit"));
        }
        if !takes_no_text && edit.is_none() && self.said.is_empty() {
            return self.list(console).map(|()| Status::Done);
        }
        let path = self.reading.index_to_write(&self.file)?;
        let lock = Lock::on(&path)?;
        let network = self.reading.with_index(&path).one(console, &self.file)?;
        let mut editor = Editor::new(network, &path);
        let done = self.change(console, &mut editor, self.item.as_ref().map(|item| network.find(item)).transpose()?)?;
        editor.save(&lock)?;
        console.line(format!("{done} in {}.", path.display())).map(|()| Status::Done)
    }

    /// Makes the change, and says what it was.
    fn change(&self, console: &mut Console, editor: &mut Editor<'_>, node: Option<NodeId>) -> Result<String> {
        let item = || node.ok_or_else(|| Error::usage("name the ITEM that the knowledge is about"));
        let or_all_on_item = |given: &[Position], editor: &Editor<'_>| match given {
            [] => Ok(editor.entries_on(item()?).into_iter().map(|entry| Position { entry, item: None }).collect()),
            _ if node.is_some_and(|node| given.iter().any(|own| !editor.entries_on(node).contains(&own.entry))) => {
                Err(Error::usage("that number is not of knowledge on this item; `annotate --list` shows the numbers"))
            }
            _ => Ok(given.to_vec()),
        };
        let pieces = |count| counted(count, "piece") + " of knowledge";
        match &self.action {
            Action { remove: Some(given), .. } => {
                Ok(format!("Removed {}", pieces(editor.remove(&or_all_on_item(given, editor)?)?)))
            }
            Action { confirm: Some(given), .. } => {
                let entries = or_all_on_item(given, editor)?;
                entries
                    .iter()
                    .try_for_each(|own| editor.confirm(own.entry))
                    .map(|()| format!("Confirmed {}", counted(entries.len(), "entry")))
            }
            Action { attach: Some(position), .. } => {
                editor.attach(position.entry, item()?).map(|()| "Attached 1 entry".into())
            }
            Action { import: Some(path), .. } => {
                let (bytes, mut warnings) = (super::inputs::read_all(path)?, Vec::new());
                let added = editor.import(Sheet::parse(path, &bytes)?, path, &mut warnings)?;
                console.warn(&warnings);
                Ok(format!("Added {}", pieces(added)))
            }
            Action { edit: Some(position), .. } => {
                or_all_on_item(&[*position], editor)?;
                let own = editor.item(*position)?.clone();
                let mut edited = self.said.details(editor, own)?;
                match &self.said.texts()[..] {
                    [] => {}
                    [(kind, text)] => edited.rewrite(*kind, text),
                    _ => return Err(Error::usage("--edit changes one piece, so give one text")),
                }
                *editor.item(*position)? = edited;
                Ok(format!("Changed {}", pieces(1)))
            }
            _ => {
                let items =
                    self.said.details(editor, Item::default())?.for_texts(self.said.texts()).map_err(Error::usage)?;
                if items.is_empty() {
                    return Err(Error::usage("give an --intent, --justification, --decision or --option"));
                }
                let added =
                    items.into_iter().map(|own| editor.add(item()?, own).map(usize::from)).sum::<Result<usize>>()?;
                Ok(format!("Added {}", pieces(added)))
            }
        }
    }

    fn list(&self, console: &mut Console) -> Result<()> {
        let network = self.reading.one(console, &self.file)?;
        let rows = rows(network, self.item.as_ref().map(|item| network.find(item)).transpose()?);
        let without_numbers = || rows.iter().map(|row| row[1..].to_vec());
        match (&self.action.export, self.output.format) {
            (Some(path), _) if path != "-" => self.export(path, network, without_numbers()),
            (Some(_), _) | (None, Format::Csv) => self.output.csv(console, &COLUMNS, without_numbers()),
            (None, Format::Json) => self.output.rows(console, "knowledge", &[&["number"], &COLUMNS[..]].concat(), rows),
            (None, Format::Table) => {
                let shown = |row: &Vec<Value>| {
                    let details = [(9, "min"), (10, "max"), (11, "unit"), (12, "cites"), (13, "depends on")].map(
                        |(at, words)| {
                            (
                                row[at].as_f64().map_or_else(|| table::plain(&row[at]), |number| number.to_string()),
                                words,
                            )
                        },
                    );
                    let text = details
                        .iter()
                        .filter(|(value, _)| !value.is_empty())
                        .fold(table::plain(&row[4]), |text, (value, words)| format!("{text} [{words} {value}]"));
                    [0, 1, 14, 3].iter().map(|&at| table::plain(&row[at])).chain([text]).collect()
                };
                table::print(
                    console,
                    &["Number", "Item", "Status", "Type", "Text"],
                    &rows.iter().map(shown).collect::<Vec<_>>(),
                )
            }
        }
    }

    fn export(&self, path: &Path, network: &Network, rows: impl Iterator<Item = Vec<Value>>) -> Result<()> {
        super::export::refuse_to_overwrite(path, network)?;
        let mut draft = Draft::new(path)?;
        // The byte-order mark tells a spreadsheet that the file is UTF-8.
        let written =
            draft.write_all("\u{FEFF}".as_bytes()).and_then(|()| self.output.write_csv(&mut draft, &COLUMNS, rows));
        written.map_err(|cause| Error::io("write", path, &cause))?;
        draft.commit()
    }
}

/// Each piece's number, then its [`COLUMNS`].
fn rows(network: &Network, only: Option<NodeId>) -> Vec<Vec<Value>> {
    let mut rows = Vec::new();
    for (number, node) in (1..).zip(network.nodes(Label::Knowledge).take(network.own_entries())) {
        let on = network.sources(node, Relation::InterpretedBy).first().copied();
        let Some(entry) = network.knowledge_entry(node).filter(|_| only.is_none() || only == on) else { continue };
        // A number is given as it is in this file. One that is unresolved must not match on the way back in.
        let item = match on {
            _ if !is_numbered(&entry.item) => entry.item.clone(),
            Some(on) => network.reference(on),
            None => crate::annotate::lost(&entry.item),
        };
        for (within, own) in (1..).zip(&entry.items) {
            let texts =
                [own.text.as_str(), own.carrier.map_or("", Carrier::name), &own.subtype, &own.author, &own.date];
            let first = [format!("{number}.{within}"), item.clone(), entry.item_type.clone(), own.type_name()]
                .into_iter()
                .chain(texts.map(Into::into));
            let ends = [&own.min, &own.max].map(|end| end.parse::<f64>().map_or(json!(end), |number| json!(number)));
            let rest = [json!(own.unit), json!(own.documents), json!(own.depends_on), json!(network.status(node))];
            rows.push(first.map(Value::from).chain(ends).chain(rest).collect());
        }
    }
    rows
}

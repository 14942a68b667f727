//! Drafts items from two Abaqus input files, by the keywords and types that each has.

use std::rc::Rc;

use crate::adapt::document::{Document, Instance, Value};
use crate::adapt::inp::Inp;

/// A keyword, and its `TYPE` if it has one.
type Kind = (String, Option<String>);

/// Sets follow from the mesh, and a heading is only a title.
const LEFT_ALONE: [&str; 3] = ["*NSET", "*ELSET", "*HEADING"];

fn blocks(file: &Inp) -> Vec<(Kind, Rc<Instance>)> {
    let kind = |own: &Instance| {
        let is_type = |own: &&Value| matches!(own, Value::Typed(name, _) if name == "TYPE");
        (
            own.name(),
            own.attributes()
                .take(1)
                .flat_map(Value::members)
                .find(is_type)
                .and_then(|own| Some(own.members().first()?.plain().to_uppercase())),
        )
    };
    file.keywords()
        .filter_map(|key| file.instance(key))
        .map(|own| (kind(&own), own))
        .filter(|((name, _), _)| !LEFT_ALONE.contains(&name.as_str()))
        .collect()
}

fn pattern((name, kind): &Kind) -> String {
    kind.iter().fold(name.clone(), |text, kind| format!("{text}, TYPE='{kind}'"))
}

fn in_full(instance: &Instance) -> String {
    let quoted = |own: &Value| {
        if matches!(own, Value::Number(..)) { own.plain() } else { format!("'{}'", own.plain().replace('\'', "''")) }
    };
    let parameter = |own: &Value| {
        format!(
            ", {}{}",
            if let Value::Typed(name, _) = own { name.as_str() } else { "" },
            own.members().iter().map(|own| format!("={}", quoted(own))).collect::<String>()
        )
    };
    let row = |own: &Value| format!(" / {}", own.members().iter().map(quoted).collect::<Vec<_>>().join(", "));
    let [parameters, rows] = [0, 1].map(|at| instance.attributes().nth(at).map_or(&[][..], Value::members));
    parameters.iter().map(parameter).chain(rows.iter().map(row)).fold(instance.name(), |text, more| text + &more)
}

pub(super) fn items(source: &Inp, target: &Inp) -> Vec<String> {
    let (old, new, mut items) = (blocks(source), blocks(target), Vec::new());
    let count = |all: &[(Kind, _)], kind: &Kind| all.iter().filter(|(own, _)| own == kind).count();
    let item = |title: String, source: String, target: String| {
        format!("item \"{title}\"\n  source\n{source}{}{target}", if target.is_empty() { "" } else { "  target\n" })
    };
    let mut retyped = Vec::new();
    for (kind, _) in &old {
        let (own, is_fresh) = (pattern(kind), |other: &&Kind| other.0 == kind.0 && count(&old, other) == 0);
        // Element types of one family and node count differ only at the end, as C3D8 and C3D8R do.
        let stem = |own: &Kind| {
            own.1
                .as_deref()
                .filter(|_| own.0 == "*ELEMENT")
                .map(|own| own.trim_end_matches(char::is_alphabetic).to_owned())
        };
        match (
            count(&new, kind),
            new.iter().map(|(own, _)| own).filter(is_fresh).find(|other| stem(other) == stem(kind)),
        ) {
            (0, Some(other)) => {
                let [before, after] =
                    [&own, &pattern(other)].map(|text| format!("    heterogeneous #block = {text};\n"));
                items.push(item(format!("{own} with another type"), before, after));
                retyped.push(other);
            }
            (0, None) => items.push(item(own.clone(), format!("    negative #block = {own};\n"), String::new())),
            (1, _) if count(&old, kind) > 1 => {
                let source = format!(
                    "    negative    #block = {own} into #first;\n    homogeneous #first = {own};\n    where #first before #block;\n"
                );
                items.push(item(format!("Further {own}"), source, String::new()));
            }
            _ => {}
        }
    }
    let is_made = |kind: &Kind| {
        count(&old, kind) == 0 && !retyped.contains(&kind) && !["*NODE", "*ELEMENT"].contains(&kind.0.as_str())
    };
    for run in new.chunk_by(|_, (next, _)| is_made(next)).filter(|run| run.len() > 1 && !is_made(&run[0].0)) {
        let made = (1..)
            .zip(&run[1..])
            .map(|(number, (_, own))| format!("    positive #new{number} = {};\n", in_full(own)))
            .collect();
        items.push(item(
            format!("After {}", run[0].0.0),
            format!("    homogeneous #block = {};\n", pattern(&run[0].0)),
            made,
        ));
    }
    let [old_nodes, new_nodes] = [source, target].map(|file| file.named("NODE"));
    if new_nodes.len() < old_nodes.len() && new_nodes.iter().all(|&node| target.is_used(node)) {
        items.push(item(
            "Unused nodes".into(),
            "    negative #node = NODE(...);\n    where unused #node;\n".into(),
            String::new(),
        ));
    }
    items
}

//! Rules on a part's datums as a system.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::graphmap::DiGraphMap;

use super::{Checker, rules};
use crate::model::pmi::{Pmi, PmiId, Target};

impl Checker<'_> {
    pub(super) fn check_datums(&mut self) {
        let mut cited = BTreeSet::new();
        for (_, pmi) in self.items() {
            let datums: Vec<_> = pmi.tolerance().into_iter().flat_map(|tolerance| tolerance.cited()).collect();
            cited.extend(
                datums
                    .iter()
                    .chain(datums.iter().flat_map(|&id| self.pmi(id).datum()).flat_map(|datum| &datum.components)),
            );
            self.check_frame(pmi);
        }
        let mut firsts = BTreeMap::new();
        // A drawn frame may cite any datum of its part.
        let is_frame = |pmi: &Pmi| !pmi.is_semantic() && !["note", "label", "text"].contains(&pmi.kind().as_str());
        let with_drawn_frames: BTreeSet<_> =
            self.items().filter(|(_, pmi)| is_frame(pmi)).map(|(_, pmi)| pmi.part).collect();
        let cited_letters: BTreeSet<_> = cited.iter().map(|&id| (self.pmi(id).part, &self.pmi(id).text)).collect();
        for (id, pmi) in self.items().filter(|(_, pmi)| pmi.datum().is_some()) {
            let first = self.pmi(*firsts.entry((pmi.part, &pmi.text)).or_insert(id));
            if first.geometry != pmi.geometry {
                self.flag(
                    rules::DUPLICATE_DATUM,
                    pmi,
                    format!("is datum {}, as #{} is on other geometry", pmi.text, first.origin.step_id),
                );
            }
            if cited.contains(&id) && pmi.geometry.is_empty() {
                self.flag(rules::UNDEFINED_DATUM, pmi, "is cited, but no feature or target establishes it");
            } else if !cited_letters.contains(&(pmi.part, &pmi.text)) && !with_drawn_frames.contains(&pmi.part) {
                self.flag(rules::UNUSED_DATUM, pmi, format!("is datum {}, which no tolerance cites", pmi.text));
            }
        }
        self.check_rings();
    }

    fn check_frame(&mut self, pmi: &Pmi) {
        let mut seen = BTreeSet::new();
        let cells = pmi.tolerance().into_iter().flat_map(|tolerance| &tolerance.datums);
        if let Some(cell) = cells.map(|cell| cell.text()).find(|cell| cell != "?" && !seen.insert(cell.clone())) {
            self.flag(rules::DUPLICATE_DATUM, pmi, format!("cites {cell} twice: {}", pmi.text));
        }
    }

    /// A datum rests on another if a tolerance on exactly its feature cites that other one.
    ///
    /// A feature may rightly be toleranced from a common datum that it is part of, and a surface from the datum
    /// that targets on it establish. Neither makes a ring.
    fn check_rings(&mut self) {
        let feature = |pmi: &Pmi| pmi.geometry.iter().map(|found| found.target).collect::<Vec<Target>>();
        let mut datums: BTreeMap<_, Vec<PmiId>> = BTreeMap::new();
        for (id, pmi) in self
            .items()
            .filter(|(_, pmi)| !pmi.geometry.is_empty() && pmi.datum().is_some_and(|own| own.targets.is_empty()))
        {
            datums.entry(feature(pmi)).or_default().push(id);
        }
        let mut rests_on = DiGraphMap::<PmiId, ()>::new();
        for (pmi, tolerance) in self.items().filter_map(|(_, pmi)| Some((pmi, pmi.tolerance()?))) {
            let single = tolerance
                .datums
                .iter()
                .filter(|cell| cell.references.len() == 1)
                .filter_map(|cell| cell.references[0].datum);
            for cited in single {
                datums.get(&feature(pmi)).into_iter().flatten().for_each(|&own| _ = rests_on.add_edge(own, cited, ()));
            }
        }
        for mut ring in petgraph::algo::kosaraju_scc(&rests_on) {
            ring.sort_unstable();
            let letters = ring.iter().map(|&id| self.pmi(id).text.as_str()).collect::<Vec<_>>().join(", ");
            if ring.len() > 1 {
                self.flag(
                    rules::CIRCULAR_DATUMS,
                    self.pmi(ring[0]),
                    format!("is in a ring: datums {letters} are toleranced from each other"),
                );
            } else if rests_on.contains_edge(ring[0], ring[0]) {
                self.flag(
                    rules::CIRCULAR_DATUMS,
                    self.pmi(ring[0]),
                    format!("is datum {letters}, and its feature is toleranced from itself"),
                );
            }
        }
    }
}

//! Each requirement as an engineer writes it: `⌖ ⌀0.75 | A | B | C`, `⌀35 +0/−0.2`.

use super::count::stated_count;
use super::{Body, DatumCell, DatumTarget, Dimension, Pmi, Reader, Sized, Texture, Tolerance};
use crate::model::{Measure, Quantity};
use crate::number::{self, fixed, places};

/// Modifiers that have a sign or a standard abbreviation. Any other is spelled out.
const MODIFIERS: &[(&str, &str)] = &[
    ("maximum_material_requirement", "Ⓜ"),
    ("least_material_requirement", "Ⓛ"),
    ("regardless_of_feature_size", "Ⓢ"),
    ("free_state", "Ⓕ"),
    ("free_state_condition", "Ⓕ"),
    ("tangent_plane", "Ⓣ"),
    ("reciprocity_requirement", "Ⓡ"),
    ("envelope_requirement", "Ⓔ"),
    ("independency", "Ⓘ"),
    ("translation", "▷"),
    ("statistical", " <ST>"),
    ("statistical_tolerance", " <ST>"),
    ("continuous_feature", " <CF>"),
    ("common_zone", " CZ"),
    ("common_tolerance", " CT"),
    ("separate_requirement", " SEP REQT"),
    ("any_cross_section", " ACS"),
    ("any_longitudinal_section", " ALS"),
    ("specific_fixed_cross_section", " SCS"),
    ("line_element", " LE"),
    ("not_convex", " NC"),
    ("major_diameter", " MD"),
    ("minor_diameter", " LD"),
    ("pitch_diameter", " PD"),
    ("two_point_size", " (LP)"),
    ("contacting_feature", " [CF]"),
    ("distance_variable", " [DV]"),
    ("point", " [PT]"),
    ("line", " [SL]"),
    ("plane", " [PL]"),
    ("orientation", " ><"),
    ("basic", " [BSC]"),
    ("maximum", " MAX"),
    ("minimum", " MIN"),
    ("average", " AVG"),
    ("through", " THRU"),
    ("non_uniform", " NON-UNIFORM"),
];

/// Modifiers that a dimension's text shows in its shape, or not at all.
const SHOWN_OTHERWISE: &[&str] = &["basic", "reference", "square", "controlled_radius", "directed", "large_angle"];

const ASCII: &[(char, &str)] = &[
    ('⏤', "STRAIGHTNESS"),
    ('⏥', "FLATNESS"),
    ('▱', "FLATNESS"),
    ('○', "ROUNDNESS"),
    ('⌭', "CYLINDRICITY"),
    ('⌒', "LINE-PROFILE"),
    ('⌓', "SURFACE-PROFILE"),
    ('∠', "ANGULARITY"),
    ('∥', "PARALLELISM"),
    ('⟂', "PERPENDICULARITY"),
    ('⌖', "POSITION"),
    ('◎', "CONCENTRICITY"),
    ('⌯', "SYMMETRY"),
    ('↗', "CIRCULAR-RUNOUT"),
    ('⌰', "TOTAL-RUNOUT"),
    ('⌀', "DIA "),
    ('∅', "DIA "),
    ('Ø', "DIA "),
    ('□', "SQ "),
    ('⌴', "CBORE"),
    ('⌵', "CSK"),
    ('↧', "DEPTH "),
    ('⌳', "SLOPE"),
    ('⌲', "TAPER"),
    ('◠', "ARC "),
    ('▷', "(TRANSLATION)"),
    ('↔', "<->"),
    ('±', "+/-"),
    ('−', "-"),
    ('–', " to "),
    ('×', "x"),
    ('°', " deg"),
    ('µ', "u"),
    ('…', "..."),
    ('“', "\""),
    ('”', "\""),
];

/// Spells out the signs, for terminals and systems that lack them. Letters of users' names stay.
pub(crate) fn ascii(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        match (character, ASCII.iter().find(|(sign, _)| *sign == character)) {
            (_, Some((_, words))) => plain.push_str(words),
            ('Ⓐ'..='Ⓩ', _) => plain.extend(['(', char::from(b'A' + (character as u32 - 'Ⓐ' as u32) as u8), ')']),
            _ => plain.push(character),
        }
    }
    plain
}

/// An angle in radians is shown in degrees, as on any drawing.
fn shown(measure: &Measure, decimals: impl Fn(f64) -> usize) -> String {
    match measure.base(Quantity::Angle) {
        Some(degrees) => fixed(degrees, decimals(degrees)) + "°",
        None => fixed(measure.value, decimals(measure.value)),
    }
}

/// With the drawing's decimals, but never so few that the value changes.
pub(super) fn exact(measure: &Measure) -> String {
    shown(measure, |value| places(value).max(measure.decimals.unwrap_or(0)))
}

/// With the drawing's decimals: a model size of 0.4375 may be shown as 0.438.
fn rounded(measure: &Measure) -> String {
    shown(measure, |value| measure.decimals.filter(|_| measure.unit.symbol != "rad").unwrap_or_else(|| places(value)))
}

fn signed(measure: &Measure, zero_sign: &str) -> String {
    match exact(measure) {
        text if text.starts_with('−') => text,
        text if text.contains(|c| ('1'..='9').contains(&c)) => format!("+{text}"),
        text => format!("{zero_sign}{text}"),
    }
}

fn modifiers<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    let sign = |name: &String| match MODIFIERS.iter().find(|(known, _)| known == name) {
        Some((_, sign)) => (*sign).to_owned(),
        None => match name.strip_prefix("degree_of_freedom_constraint_") {
            Some(axis) => format!(" [{axis}]"),
            None => format!(" [{}]", name.replace('_', " ")),
        },
    };
    names.into_iter().map(sign).collect()
}

impl Sized {
    fn text(&self) -> String {
        let mut text = match (&self.lower_limit, &self.upper_limit, &self.nominal) {
            (Some(lower), Some(upper), nominal) => {
                let decimals = |_| {
                    [lower, upper].map(|limit| places(limit.value).max(limit.decimals.unwrap_or(0))).into_iter().max()
                };
                let [lower, upper] = [lower, upper].map(|limit| shown(limit, |value| decimals(value).unwrap_or(0)));
                match nominal.as_ref().filter(|_| self.fit.is_some() || self.upper_deviation.is_some()) {
                    Some(nominal) => format!("{} ({lower}–{upper})", rounded(nominal)),
                    None => format!("{lower}–{upper}"),
                }
            }
            (Some(lower), None, nominal) => one_sided(nominal.as_ref(), lower, "MIN"),
            (None, Some(upper), nominal) => one_sided(nominal.as_ref(), upper, "MAX"),
            (None, None, nominal) => nominal.as_ref().map_or("?".into(), rounded),
        };
        if let Some(fit) = &self.fit {
            text += &format!(" {}", fit.class);
        }
        text + &self.deviations_text()
    }

    fn deviations_text(&self) -> String {
        match (&self.upper_deviation, &self.lower_deviation) {
            (Some(upper), Some(lower))
                if upper.value > 0.0 && number::plain(upper.value) == number::plain(-lower.value) =>
            {
                format!(" ±{}", exact(upper))
            }
            (None, None) => match self.fit.as_ref().and_then(|fit| fit.deviations_mm).zip(self.unit()) {
                Some((mm, unit)) => {
                    let [lower, upper] =
                        mm.map(|side| Measure { value: side / unit.factor, unit: unit.clone(), decimals: None });
                    format!(" ({}/{})", signed(&upper, "+"), signed(&lower, "−"))
                }
                None => String::new(),
            },
            (upper, lower) => {
                let side = |side: &Option<Measure>, zero_sign| {
                    side.as_ref().map_or("?".into(), |side| signed(side, zero_sign))
                };
                format!(" {}/{}", side(upper, "+"), side(lower, "−"))
            }
        }
    }
}

fn one_sided(nominal: Option<&Measure>, limit: &Measure, word: &str) -> String {
    match nominal.filter(|nominal| nominal.value != limit.value) {
        Some(nominal) => format!("{} ({} {word})", rounded(nominal), exact(limit)),
        None => format!("{} {word}", exact(limit)),
    }
}

impl Dimension {
    fn text(&self) -> String {
        let has = |word| self.kind.contains(word);
        let prefix = match () {
            () if self.has("square") => "□",
            () if self.has("controlled_radius") => "CR",
            () if has("spherical_diameter") => "S⌀",
            () if has("spherical_radius") => "SR",
            () if has("diameter") || has("hole") => "⌀",
            () if has("radius") => "R",
            () if has("curve") => "◠",
            () if has("depth") => "↧",
            () => "",
        };
        let mut text = format!("{prefix}{}", self.size.text());
        if self.size.unit().is_none() && self.size.fit.is_none() {
            text = format!("{prefix}? (no value stated)");
        } else if self.has("basic") {
            text = format!("[{text}]");
        } else if self.has("reference") {
            text = format!("({text})");
        }
        text += &modifiers(self.modifiers.iter().filter(|name| !SHOWN_OTHERWISE.contains(&name.as_str())));
        self.details.iter().fold(text, |text, (symbol, size)| format!("{text} {symbol}{}", size.text()))
    }
}

impl Tolerance {
    fn text(&self) -> String {
        let cells = [format!("{} {}", self.symbol(), self.zone_text())]
            .into_iter()
            .chain(self.datums.iter().map(DatumCell::text));
        cells.collect::<Vec<_>>().join(" | ")
    }

    fn zone_text(&self) -> String {
        let mut text = self.zone_sign().to_owned();
        text += &self.value.as_ref().map_or("?".into(), exact);
        match (self.per_unit.as_slice(), self.unit_area.as_deref()) {
            ([side], Some("circular")) => text += &format!("/⌀{}", exact(side)),
            ([side], Some(_)) => text += &format!("/{0}×{0}", exact(side)),
            ([length], None) => text += &format!("/{}", exact(length)),
            ([length, width], _) => text += &format!("/{}×{}", exact(length), exact(width)),
            _ => {}
        }
        text += &modifiers(&self.modifiers);
        text.extend(self.displacement.iter().map(|outside| format!(" Ⓤ{}", exact(outside))));
        text.extend(self.projected_length.iter().map(|length| format!(" Ⓟ{}", exact(length))));
        text.extend(self.projected_offset.iter().map(|offset| format!("-{}", exact(offset))));
        text.extend(self.maximum.iter().map(|maximum| format!(" {} MAX", exact(maximum))));
        text.extend(
            self.runout_angle.iter().filter(|angle| angle.value != 0.0).map(|angle| format!(" at {}", exact(angle))),
        );
        text
    }
}

impl DatumCell {
    pub fn text(&self) -> String {
        let references: Vec<_> =
            self.references.iter().map(|cited| format!("{}{}", cited.letter, modifiers(&cited.modifiers))).collect();
        match self.modifiers.is_empty() {
            true => references.join("-"),
            false => format!("({}){}", references.join("-"), modifiers(&self.modifiers)),
        }
    }
}

impl DatumTarget {
    fn text(&self) -> String {
        let sizes = self.sizes.iter().map(exact).collect::<Vec<_>>().join("×");
        let sizes = if self.shape.starts_with("circ") && !sizes.is_empty() { format!("⌀{sizes}") } else { sizes };
        let words = [self.shape.as_str(), &sizes, if self.movable { "movable" } else { "" }];
        match words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ") {
            words if words.is_empty() => self.label.clone(),
            words => format!("{} ({words})", self.label),
        }
    }
}

impl Texture {
    fn text(&self) -> String {
        let main = self.parameters.first().and_then(|first| first.value.as_ref());
        let parameters = self.parameters.iter().map(|parameter| match &parameter.value {
            Some(value) if main.is_none_or(|main| main.unit != value.unit) => {
                format!("{} {} {}", parameter.method, exact(value), value.unit.symbol)
            }
            value => format!("{} {}", parameter.method, value.as_ref().map_or("?".into(), exact)),
        });
        parameters.chain(self.conditions.iter().cloned()).collect::<Vec<_>>().join(", ")
    }
}

impl Reader<'_> {
    pub(super) fn write_texts(&mut self) {
        for pmi in self.set.items.values_mut() {
            let drawn = || {
                pmi.callouts
                    .iter()
                    .map(|&callout| self.set.callouts[callout].text.clone())
                    .find(|text| !text.is_empty())
            };
            let text = match &pmi.body {
                Body::Dimension(dimension) => dimension.text(),
                Body::Tolerance(tolerance) => tolerance.text(),
                Body::Datum(datum) => datum.letter.clone(),
                Body::DatumTarget(target) => target.text(),
                Body::Texture(texture) => texture.text(),
                Body::Note(note) => note.clone(),
                Body::Annotation { .. } => drawn().unwrap_or_default(),
            };
            pmi.text = in_context(pmi, text);
        }
    }
}

/// Adds what stands around the requirement itself: its count, scope and notes.
fn in_context(pmi: &Pmi, mut text: String) -> String {
    text.extend(pmi.scope.filter(|_| !matches!(pmi.body, Body::Note(_))).map(|scope| format!(" {}", scope.words())));
    let mut count = pmi.count.filter(|_| pmi.dimension().is_some());
    for note in pmi.notes.iter().flat_map(|note| note.lines()) {
        match (stated_count(note), note) {
            (Some(stated), _) if count.is_none_or(|count| count == stated) => count = Some(stated),
            (_, "↧" | "⌴" | "⌵") if !text.contains(note) => text.insert_str(0, note),
            _ if repeats(&text, note) => {}
            _ => {
                let last_word = text.rsplit(' ').next().unwrap_or_default();
                text = format!("{text} {}", note.strip_prefix(&format!("{last_word} ")).unwrap_or(note));
            }
        }
    }
    count.map_or_else(|| text.clone(), |count| format!("{count}X {text}"))
}

/// Some exporters copy a dimension's numbers and signs into its note, one to a line.
fn repeats(text: &str, note: &str) -> bool {
    let mut numbers =
        text.split(|c: char| !c.is_ascii_digit() && c != '.').filter_map(|digits| digits.parse::<f64>().ok());
    match note.parse::<f64>() {
        Ok(number) => numbers.any(|own| own == number),
        Err(_) => {
            text.split(' ').any(|word| word == note) || !note.contains(char::is_alphanumeric) && text.contains(note)
        }
    }
}

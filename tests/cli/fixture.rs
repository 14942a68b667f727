//! A small part for tests to add records to.
//!
//! Part #4 has the shape #5 and the representation #6. Units: #10 mm, #11 rad, #13 inch, #14 degree, #15 metre.
//! Faces: planes #100 (z = 0) and #101 (z = 10), the halves #102 and #103 of a ⌀10 hole, and a second ⌀10
//! hole #104, 30 mm away. Aspects #200 to #204 are each made of the face 100 below them, and #205 of the
//! whole first hole.

pub fn file(data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('t','2026-01-01',(''),(''),'','test','');\n\
         FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF {{ 1 0 10303 442 1 1 4 }}'));\nENDSEC;\n\
         DATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub const UNITS: &str = "\
#10=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#11=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#12=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#10,#11))REPRESENTATION_CONTEXT('',''));
#13=(CONVERSION_BASED_UNIT('whatever',#16)LENGTH_UNIT()NAMED_UNIT(*));
#14=(CONVERSION_BASED_UNIT('DEGREE',#17)NAMED_UNIT(*)PLANE_ANGLE_UNIT());
#15=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));
#16=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.0254),#15);
#17=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.01745329252),#11);
#18=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#13,#14))REPRESENTATION_CONTEXT('',''));
#20=CARTESIAN_POINT('',(0.,0.,0.));#21=DIRECTION('',(0.,0.,1.));#22=DIRECTION('',(1.,0.,0.));
#23=AXIS2_PLACEMENT_3D('',#20,#21,#22);
";

const SHAPE: &str = "\
#8=MANIFOLD_SOLID_BREP('',#9);#9=CLOSED_SHELL('',(#100,#101,#102,#103,#104));
#24=CARTESIAN_POINT('',(0.,0.,10.));#25=AXIS2_PLACEMENT_3D('',#24,#21,#22);
#26=CARTESIAN_POINT('',(30.,0.,0.));#27=AXIS2_PLACEMENT_3D('',#26,#21,#22);
#30=PLANE('',#23);#31=PLANE('',#25);#32=CYLINDRICAL_SURFACE('',#23,5.);#33=CYLINDRICAL_SURFACE('',#27,5.);
#34=CIRCLE('',#23,5.);#35=CIRCLE('',#27,5.);#36=LINE('',#40,#37);#37=VECTOR('',#21,1.);
#40=CARTESIAN_POINT('',(5.,0.,0.));#41=CARTESIAN_POINT('',(-5.,0.,0.));#42=CARTESIAN_POINT('',(5.,0.,10.));
#43=CARTESIAN_POINT('',(35.,0.,0.));
#44=VERTEX_POINT('',#40);#45=VERTEX_POINT('',#41);#46=VERTEX_POINT('',#42);#47=VERTEX_POINT('',#43);
#50=EDGE_CURVE('',#44,#45,#34,.T.);#51=EDGE_CURVE('',#45,#44,#34,.T.);#52=EDGE_CURVE('',#44,#46,#36,.T.);
#53=EDGE_CURVE('',#47,#47,#35,.T.);
#60=ORIENTED_EDGE('',*,*,#50,.T.);#61=ORIENTED_EDGE('',*,*,#51,.T.);#62=ORIENTED_EDGE('',*,*,#52,.T.);
#63=ORIENTED_EDGE('',*,*,#53,.T.);
#70=EDGE_LOOP('',(#60,#61));#71=EDGE_LOOP('',(#60,#62));#72=EDGE_LOOP('',(#61,#62));#73=EDGE_LOOP('',(#63));
#80=FACE_BOUND('',#70,.T.);#81=FACE_BOUND('',#71,.T.);#82=FACE_BOUND('',#72,.T.);#83=FACE_BOUND('',#73,.T.);
#100=ADVANCED_FACE('Bottom',(#80,#83),#30,.F.);
#101=ADVANCED_FACE('Top',(),#31,.T.);
#102=ADVANCED_FACE('',(#81),#32,.F.);
#103=ADVANCED_FACE('',(#82),#32,.F.);
#104=ADVANCED_FACE('',(#83),#33,.F.);
#205=SHAPE_ASPECT('','',#5,.T.);#215=ITEM_IDENTIFIED_REPRESENTATION_USAGE('','',#205,#6,SET_REPRESENTATION_ITEM((#102,#103)));
";

/// Seven records from `base + 1`: the definition is `base + 4`, its shape `base + 5`, its representation `base + 6`.
pub fn product(base: u32, name: &str, items: &str, context: u32) -> String {
    let [p, f, d, s, r, l] = [1, 2, 4, 5, 6, 7].map(|offset| base + offset);
    format!(
        "#{p}=PRODUCT('{name}-1','{name}','',());\n#{f}=PRODUCT_DEFINITION_FORMATION('A','',#{p});\n\
         #{d}=PRODUCT_DEFINITION('','',#{f},$);\n#{s}=PRODUCT_DEFINITION_SHAPE('','',#{d});\n\
         #{r}=SHAPE_REPRESENTATION('',({items}),#{context});\n#{l}=SHAPE_DEFINITION_REPRESENTATION(#{s},#{r});\n"
    )
}

/// The part, with more records after it.
pub fn part(more: &str) -> String {
    let aspects: String = (0..5).map(|n| aspect(200 + n, &format!("#{}", 100 + n))).collect();
    file(&format!("{}{UNITS}{SHAPE}{aspects}{more}", product(0, "Plate", "#8", 12)))
}

/// An aspect made of one item. It also takes the id 10 above.
pub fn aspect(id: u32, item: &str) -> String {
    format!("#{id}=SHAPE_ASPECT('','',#5,.T.);#{}=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#{id},#6,{item});\n", id + 10)
}

/// A named measure in one of the fixture's units.
pub fn measure(id: u32, name: &str, value: f64, unit: u32) -> String {
    format!(
        "#{id}=(LENGTH_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()MEASURE_WITH_UNIT(LENGTH_MEASURE({value:?}),#{unit})REPRESENTATION_ITEM('{name}'));\n"
    )
}

/// Gives the dimension `id` some items. Takes the ids 1 and 2 above.
pub fn values(id: u32, items: &str) -> String {
    let [link, shape] = [id + 1, id + 2];
    format!(
        "#{link}=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#{id},#{shape});#{shape}=SHAPE_DIMENSION_REPRESENTATION('',({items}),#12);\n"
    )
}

/// A dimension with a nominal. Takes the ids up to 3 above.
pub fn dimension(id: u32, entity: &str, value: f64, unit: u32) -> String {
    format!("#{id}={entity};\n{}{}", values(id, &format!("#{}", id + 3)), measure(id + 3, "nominal value", value, unit))
}

pub fn diameter(id: u32, aspect: u32, value: f64) -> String {
    dimension(id, &format!("DIMENSIONAL_SIZE(#{aspect},'diameter')"), value, 10)
}

/// Deviations for the dimension `id`. Takes the ids 4 to 7 above.
pub fn deviations(id: u32, lower: f64, upper: f64, unit: u32) -> String {
    let [link, range, low, high] = [4, 5, 6, 7].map(|offset| id + offset);
    let bounds = measure(low, "", lower, unit) + &measure(high, "", upper, unit);
    format!("#{link}=PLUS_MINUS_TOLERANCE(#{range},#{id});#{range}=TOLERANCE_VALUE(#{low},#{high});\n{bounds}")
}

/// A datum on one item of geometry. Its feature is `id + 1`, and a cell that cites it is `id + 4`.
pub fn datum(id: u32, letter: &str, item: u32) -> String {
    let [feature, link, usage, cell] = [1, 2, 3, 4].map(|offset| id + offset);
    format!(
        "#{id}=DATUM('','',#5,.F.,'{letter}');#{feature}=DATUM_FEATURE('','',#5,.T.);\n\
         #{link}=SHAPE_ASPECT_RELATIONSHIP('','',#{feature},#{id});#{usage}=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#{feature},#6,#{item});\n\
         #{cell}=DATUM_REFERENCE_COMPARTMENT('','',#5,.F.,#{id},$);\n"
    )
}

/// A tolerance of 0.1 mm named `T<id>`, with further parts of the complex instance. Takes the ids up to 2 above.
pub fn tolerance_with(id: u32, kind: &str, on: u32, cells: &str, parts: &str) -> String {
    let [value, system] = [id + 1, id + 2];
    let datums =
        if cells.is_empty() { String::new() } else { format!("GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#{system}))") };
    format!(
        "#{id}=(GEOMETRIC_TOLERANCE('T{id}','',#{value},#{on}){datums}{parts}{kind}_TOLERANCE());\n{}#{system}=DATUM_SYSTEM('','',#5,.F.,({cells}));\n",
        measure(value, "", 0.1, 10)
    )
}

pub fn tolerance(id: u32, kind: &str, on: u32, cells: &str) -> String {
    tolerance_with(id, kind, on, cells, "")
}

/// A callout that shows a semantic item, or points at an aspect. Takes the id 1 above.
pub fn callout(id: u32, name: &str, definition: u32, presents: bool) -> String {
    let link = if presents { "PMI representation to presentation link" } else { "" };
    format!(
        "#{id}=DRAUGHTING_CALLOUT('{name}',());#{}=DRAUGHTING_MODEL_ITEM_ASSOCIATION('{link}','',#{definition},$,#{id});\n",
        id + 1
    )
}

/// A knowledge index. Each entry is an item's name and the XML of its `KNOWLEDGE_ITEM`s.
pub fn index(entries: &[(&str, &str)]) -> String {
    let entry = |(item, xml): &(&str, &str)| {
        format!("<DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM=\"{item}\">{xml}</DESIGN_KNOWLEDGE>\n")
    };
    format!("<KNOWLEDGE_INDEX_FILE>\n{}</KNOWLEDGE_INDEX_FILE>\n", entries.iter().map(entry).collect::<String>())
}

pub fn says(kind: &str, text: &str) -> String {
    format!("<KNOWLEDGE_ITEM TYPE=\"Design {kind}\">{text}</KNOWLEDGE_ITEM>")
}

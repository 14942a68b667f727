//! Closed solids for tests of geometry, and files in another order.

use std::collections::HashMap;

use crate::fixture::{UNITS, file, product};

/// A block from the origin with holes through it along z, each as x, y and diameter. It is then turned about z and moved.
#[derive(Clone)]
pub struct Plate {
    pub size: [f64; 3],
    pub holes: Vec<[f64; 3]>,
    /// Each hole is two faces.
    pub halves: bool,
    /// 1 for millimetres, or 25.4 for inches.
    pub unit: f64,
    pub turn: f64,
    pub origin: [f64; 3],
}

struct Writer<'a> {
    plate: &'a Plate,
    text: String,
    last: u32,
    known: HashMap<String, String>,
}

type Xyz = [f64; 3];

const UP: Xyz = [0.0, 0.0, 1.0];

impl Writer<'_> {
    fn add(&mut self, body: String) -> String {
        self.last += 1;
        self.text += &format!("#{}={body};\n", self.last);
        format!("#{}", self.last)
    }

    /// Something that has a key is written once.
    fn once(&mut self, key: String, write: impl FnOnce(&mut Self) -> String) -> String {
        let id = self.known.get(&key).cloned().unwrap_or_else(|| write(self));
        self.known.insert(key, id.clone());
        id
    }

    fn turned(&self, [x, y, z]: Xyz) -> Xyz {
        let (sin, cos) = self.plate.turn.sin_cos();
        [x * cos - y * sin, x * sin + y * cos, z]
    }

    fn point(&mut self, at: Xyz) -> String {
        let [x, y, z] = [0, 1, 2].map(|n| (self.turned(at)[n] + self.plate.origin[n]) / self.plate.unit);
        self.add(format!("CARTESIAN_POINT('',({x:.12},{y:.12},{z:.12}))"))
    }

    fn direction(&mut self, along: Xyz) -> String {
        let [x, y, z] = self.turned(along);
        self.add(format!("DIRECTION('',({x:.12},{y:.12},{z:.12}))"))
    }

    fn frame(&mut self, at: Xyz, along: Xyz) -> String {
        let (at, z) = (self.point(at), self.direction(along));
        let x = self.direction(if along[0] == 0.0 { [1.0, 0.0, 0.0] } else { UP });
        self.add(format!("AXIS2_PLACEMENT_3D('',{at},{z},{x})"))
    }

    /// A line, or an arc anticlockwise about a centre, used forwards or backwards.
    fn edge(&mut self, ends: [Xyz; 2], centre: Option<Xyz>, forwards: bool) -> String {
        let edge = self.once(format!("{ends:?}{centre:?}"), |own| {
            let [a, b] = ends.map(|end| {
                own.once(format!("{end:?}"), |own| {
                    let point = own.point(end);
                    own.add(format!("VERTEX_POINT('',{point})"))
                })
            });
            let curve = match centre {
                Some(centre) => format!(
                    "CIRCLE('',{},{:?})",
                    own.frame(centre, UP),
                    (ends[0][0] - centre[0]).abs() / own.plate.unit
                ),
                None => {
                    let along = own.direction([0, 1, 2].map(|n| ends[1][n] - ends[0][n]));
                    format!("LINE('',{},{})", own.point(ends[0]), own.add(format!("VECTOR('',{along},1.)")))
                }
            };
            let curve = own.add(curve);
            own.add(format!("EDGE_CURVE('',{a},{b},{curve},.T.)"))
        });
        self.add(format!("ORIENTED_EDGE('',*,*,{edge},.{}.)", if forwards { 'T' } else { 'F' }))
    }

    fn line(&mut self, from: Xyz, to: Xyz) -> String {
        self.edge(if from < to { [from, to] } else { [to, from] }, None, from < to)
    }

    fn face(&mut self, surface: String, loops: Vec<Vec<String>>, sense: char) -> String {
        let mut bound = |edges: Vec<String>| {
            let path = self.add(format!("EDGE_LOOP('',({}))", edges.join(",")));
            self.add(format!("FACE_BOUND('',{path},.T.)"))
        };
        let bounds = loops.into_iter().map(&mut bound).collect::<Vec<_>>().join(",");
        let surface = self.add(surface);
        self.add(format!("ADVANCED_FACE('',({bounds}),{surface},.{sense}.)"))
    }

    /// The ends of each arc of a hole's rim at a height.
    fn arcs(&self, [x, y, diameter]: Xyz, z: f64) -> Vec<[Xyz; 2]> {
        let [right, left] = [1.0, -1.0].map(|side| [x + side * diameter / 2.0, y, z]);
        if self.plate.halves { vec![[right, left], [left, right]] } else { vec![[right, right]] }
    }

    /// The sides at the least and the greatest x, y and z, and then the holes.
    fn faces(&mut self) -> Vec<String> {
        let (plate, mut faces) = (self.plate, Vec::new());
        for (axis, is_far) in (0..3).flat_map(|axis| [(axis, false), (axis, true)]) {
            let corner = |[u, v]: [f64; 2]| {
                let mut at = [f64::from(u8::from(is_far)), u, v];
                at.rotate_right(axis);
                [0, 1, 2].map(|n| at[n] * plate.size[n])
            };
            let mut corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(corner);
            if !is_far {
                corners.reverse();
            }
            let mut loops = vec![(0..4).map(|n| self.line(corners[n], corners[(n + 1) % 4])).collect()];
            for &hole in plate.holes.iter().filter(|_| axis == 2) {
                let centre = [hole[0], hole[1], corners[0][2]];
                loops.push(
                    self.arcs(hole, centre[2]).into_iter().map(|ends| self.edge(ends, Some(centre), !is_far)).collect(),
                );
            }
            let normal = [0, 1, 2].map(|n| {
                if n != axis {
                    0.0
                } else if is_far {
                    1.0
                } else {
                    -1.0
                }
            });
            let plane = format!("PLANE('',{})", self.frame(corners[0], normal));
            faces.push(self.face(plane, loops, 'T'));
        }
        for &hole in &plate.holes {
            let [low, high] = [0.0, plate.size[2]].map(|z| [hole[0], hole[1], z]);
            for (below, above) in self.arcs(hole, low[2]).into_iter().zip(self.arcs(hole, high[2])) {
                let edges = vec![
                    self.edge(below, Some(low), false),
                    self.line(below[0], above[0]),
                    self.edge(above, Some(high), true),
                    self.line(above[1], below[1]),
                ];
                let wall = format!("CYLINDRICAL_SURFACE('',{},{:?})", self.frame(low, UP), hole[2] / 2.0 / plate.unit);
                faces.push(self.face(wall, vec![edges], 'F'));
            }
        }
        faces
    }
}

impl Plate {
    pub fn new(size: [f64; 3], holes: &[[f64; 3]]) -> Self {
        Self { size, holes: holes.into(), halves: false, unit: 1.0, turn: 0.0, origin: [0.0; 3] }
    }

    /// A product as [`product`] numbers it, with its solid from `base + 100` on.
    pub fn records(&self, base: u32, name: &str) -> String {
        let mut own = Writer { plate: self, text: String::new(), last: base + 100, known: HashMap::new() };
        let faces = own.faces().join(",");
        let shell = own.add(format!("CLOSED_SHELL('',({faces}))"));
        let solid = own.add(format!("MANIFOLD_SOLID_BREP('',{shell})"));
        product(base, name, &format!("#23,{solid}"), if self.unit == 1.0 { 12 } else { 18 }) + &own.text
    }

    pub fn file(&self) -> String {
        file(&format!("{UNITS}{}", self.records(0, "Plate")))
    }
}

/// The same file with other ids, and its instances in another order.
pub fn renumbered(bytes: &[u8]) -> Vec<u8> {
    const PRIME: u64 = 99_999_989;
    let (mut statements, mut at) = (vec![Vec::new()], 0);
    while at < bytes.len() {
        let rest = &bytes[at..];
        let through = |end: &[u8], from: usize| {
            rest[from..]
                .windows(end.len())
                .position(|own| own == end)
                .map_or(rest.len(), |found| from + found + end.len())
        };
        let digits = rest[1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (length, own) = (if rest[0] == b'\'' { through(b"'", 1) } else { 1 }, statements.last_mut().unwrap());
        match rest {
            [b'/', b'*', ..] => at += through(b"*/", 2),
            [b'#', ..] if digits > 0 => {
                let id: u64 = std::str::from_utf8(&rest[1..=digits]).unwrap().parse().unwrap();
                own.extend(format!("#{}", id * 61_803_399 % PRIME + 1).bytes());
                at += 1 + digits;
            }
            _ => {
                own.extend(&rest[..length]);
                statements.extend((rest[0] == b';').then(Vec::new));
                at += length;
            }
        }
    }
    let is_instance = |statement: &[u8]| statement.trim_ascii_start().starts_with(b"#");
    statements
        .chunk_by_mut(|a, b| is_instance(a) && is_instance(b))
        .for_each(|run| run.sort_by(|a, b| a.trim_ascii().cmp(b.trim_ascii())));
    statements.concat()
}

/// A use of the product at `child` in the one at `parent`, as [`product`] numbers them. Takes the ids up to 9 above.
pub fn placed(id: u32, name: &str, [parent, child]: [u32; 2], [x, y, z]: [f64; 3]) -> String {
    let [shape, point, frame, motion, link, usage] = [1, 2, 3, 4, 5, 6].map(|offset| id + offset);
    format!(
        "#{id}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{name}','{name}','',#{},#{},$);#{shape}=PRODUCT_DEFINITION_SHAPE('','',#{id});
         #{point}=CARTESIAN_POINT('',({x:?},{y:?},{z:?}));#{frame}=AXIS2_PLACEMENT_3D('',#{point},#21,#22);
         #{motion}=ITEM_DEFINED_TRANSFORMATION('','',#23,#{frame});#{usage}=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{link},#{shape});
         #{link}=(REPRESENTATION_RELATIONSHIP('','',#{},#{})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{motion})SHAPE_REPRESENTATION_RELATIONSHIP());\n",
        parent + 4,
        child + 4,
        child + 6,
        parent + 6
    )
}

/// The assembly `stack`, of plates that each have a name and a place. The `n`th is the product at `10000 × (n + 1)`.
pub fn stack(plates: &[(&str, &Plate, [f64; 3])], more: &str) -> String {
    let component = |(n, (name, plate, at)): (u32, &(&str, &Plate, [f64; 3]))| {
        plate.records(10_000 * n, name) + &placed(100 * n, name, [0, 10_000 * n], *at)
    };
    file(&format!(
        "{UNITS}{}{}{more}",
        product(0, "stack", "#23", 12),
        (1..).zip(plates).map(component).collect::<String>()
    ))
}

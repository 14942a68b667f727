//! Input past each stated limit gets a clear refusal, under caps on memory and on processor time.

use crate::fixture::*;
use crate::harness::*;
use crate::input::gzip;

/// 1 GB of data, and seconds enough for a debug build to refuse but not to do the work.
fn capped(scratch: &Scratch, args: &[&str]) -> Run {
    scratch.run_after(if cfg!(target_os = "linux") { "ulimit -d 1000000; ulimit -t 60; exec" } else { "exec" }, args)
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, cause: &str) {
    capped(&Scratch::with("m.stp", bytes), &["build", "m.stp", "-o", "out", "--recover"]).exits(2).says(cause);
}

fn sparse(scratch: &Scratch, name: &str, bytes: u64) {
    std::fs::File::create(scratch.path(name)).unwrap().set_len(bytes).unwrap();
}

#[test]
fn size() {
    let scratch = Scratch::with("m.stp", part(""));
    sparse(&scratch, "huge.stp", 4_000_000_001);
    capped(&scratch, &["info", "huge.stp"]).exits(2).says("past the limit of 4000 MB");
    sparse(&scratch, "m.knowledge.xml", 256_000_001);
    capped(&scratch, &["info", "m.stp"]).exits(2).says("past the limit of 256 MB");
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_within_the_limit_that_memory_cannot_hold() {
    let scratch = Scratch::new();
    sparse(&scratch, "large.stp", 3_000_000_000);
    capped(&scratch, &["info", "large.stp"]).exits(2).says("large.stp: cannot read: out of memory");
}

#[test]
fn decompressed_size() {
    assert_refused([gzip(b"ISO-10303-21;"), gzip(&vec![b' '; 1 << 20]).repeat(5000)].concat(), "unpacks to more than");
}

#[test]
fn nesting_and_instance_numbers() {
    assert_refused(file(&format!("#1=A({});", "(".repeat(100_000))), "nested past the limit of 64");
    assert_refused(file("#99999999999999999999=A();"), "instance number is past the limit");
    let deep = format!("<KNOWLEDGE_INDEX_FILE>{}", "<a>".repeat(100_000));
    capped(&Scratch::with("m.stp", part("")).and("m.knowledge.xml", deep), &["info", "m.stp"])
        .exits(2)
        .says("limit of 64");
}

#[test]
fn assembly_depth_and_expanded_occurrences() {
    let tower = |levels: u32, uses: u32| -> String {
        let usage = |level: u32, n: u32| {
            let (id, parent) = (1_000_000 + level * 100 + n, level * 100 + 4);
            format!("#{id}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#{parent},#{},$);\n", parent + 100)
        };
        let usages: String = (1..levels).flat_map(|level| (0..uses).map(move |n| usage(level, n))).collect();
        file(&((1..=levels).map(|level| product(level * 100, "P", "", 12)).collect::<String>() + UNITS + &usages))
    };
    assert_refused(tower(30, 10), "expands past the limit of 10000000");
    assert_refused(tower(300, 1), "nested past the limit of 256");
}

#[test]
fn b_spline_size() {
    for (degree, points) in [(32, 33), (3, 1_000_001)] {
        let spline = format!(
            "#35=B_SPLINE_CURVE_WITH_KNOTS('',{degree},(#43{}),.UNSPECIFIED.,.F.,.F.,(4000000000,4),(0.,1.),.UNSPECIFIED.);",
            ",#40".repeat(points - 1)
        );
        let scratch = Scratch::with("m.stp", part("").replace("#35=CIRCLE('',#27,5.);", &spline));
        capped(&scratch, &["dims", "m.stp"])
            .exits(0)
            .says("#35")
            .says("past the limit of degree 31 or 1000000 control points");
    }
}

#[test]
fn broken_statements() {
    assert_refused(file(&"#1=A(;\n".repeat(10_002)), "Too much of the file is broken");
}

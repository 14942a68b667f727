//! The stated limits. Input past one is refused at once; `docs/input.md` lists them for users.

/// Offsets into a STEP file are 32 bits wide, which keeps the index small.
pub(crate) const FILE_BYTES: u64 = 4_000_000_000;

/// STEP text shrinks 4 to 20 times. An archive that grows more than this is a bomb.
pub(crate) const EXPANSION: u64 = 200;

/// Any archive may grow to this size, whatever its ratio.
pub(crate) const EXPANSION_FLOOR_BYTES: u64 = 64_000_000;

/// Brackets inside one record, elements inside a knowledge index, and chains of references.
pub(crate) const NESTING: usize = 64;

/// Levels of an assembly.
pub(crate) const ASSEMBLY_DEPTH: usize = 256;

/// Placed parts once every sub-assembly is expanded.
pub(crate) const OCCURRENCES: u64 = 10_000_000;

pub(crate) const SPLINE_DEGREE: usize = 31;

/// Control points of one B-spline curve or surface.
pub(crate) const SPLINE_POINTS: usize = 1_000_000;

pub(crate) const KNOWLEDGE_BYTES: u64 = 256_000_000;

/// Broken statements that `--recover` steps over before it gives up on the file.
pub(crate) const RECOVERED_FAULTS: usize = 10_000;

/// References and varying attributes in one variant of an adaptation rule.
pub(crate) const RULE_NAMES: usize = 400;

/// Instances in each of the two files that a rule is drafted from.
pub(crate) const DERIVED_INSTANCES: usize = 3000;

//! The `stepgraph` command.

fn main() -> std::process::ExitCode {
    stepgraph::cli::main()
}

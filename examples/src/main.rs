//! The `weser` program: the command line over the bundled models.

fn main() -> std::process::ExitCode {
    weser::main(weser_examples::models())
}

fn main() -> std::process::ExitCode {
    lightlab::main()
}

//! The library is embedded in the binary, so a change to it must rebuild.

fn main() {
    for folder in ["assets", "graphs", "shaders"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}

#!/usr/bin/env bash
# Installs the last commit from git and from its packaged crate. Each binary must run `gi` with the checkout gone.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# One build folder for both. Arguments, such as --debug, go to `cargo install`.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$work/build}
readonly LARGEST_CRATE=10000000

git clone --quiet "$root" "$work/checkout"
cargo install --quiet --locked --git "file://$work/checkout" --root "$work/from-git" "$@" lightlab

cargo package --quiet --locked --no-verify --manifest-path "$work/checkout/Cargo.toml" --target-dir "$work/packaged"
crate=$(echo "$work"/packaged/package/lightlab-*.crate)
size=$(wc -c <"$crate")
echo "The crate has $size bytes."
((size < LARGEST_CRATE))
mkdir "$work/unpacked"
tar -xzf "$crate" -C "$work/unpacked" --strip-components 1
cargo install --quiet --locked --path "$work/unpacked" --root "$work/from-crate" "$@"

rm -rf "$work/checkout" "$work/unpacked"
for source in from-git from-crate; do
    mkdir "$work/$source/elsewhere"
    cd "$work/$source/elsewhere"
    ../bin/lightlab render gi --size 96x54 --frames 4 --out room.png
    ../bin/lightlab new project --from gi
    ../bin/lightlab render project --size 96x54 --frames 4 --out copy.png
    test -s room.png -a -s copy.png
    echo "Installed $source: ok"
done

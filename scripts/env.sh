# shellcheck shell=bash
# Sourced by the other scripts: goes to the root, and finds the tools that `setup` installs.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

# Outside the checkout, so that a new clone reuses them.
tools=${MILIEU_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/milieu}
export PATH="$tools/bin:$tools/node_modules/.bin:$PATH"
export TRUNK_SKIP_VERSION_CHECK=true

export MILIEU_TOOLS=$tools

wasm="wasm32-unknown-unknown"
target=${CARGO_TARGET_DIR:-target}

has() {
    command -v "$1" >/dev/null
}

has_wasm_target() {
    compgen -G "$("${1:-rustc}" --print target-libdir --target "$wasm" 2>/dev/null)/libstd-*.rlib" >/dev/null
}

# Debian's toolchain, where `setup` had to fall back to it. It is then used for everything, so
# that nothing is compiled twice.
choose_toolchain() {
    if ! has_wasm_target && has_wasm_target /usr/bin/rustc && has rustup; then
        export RUSTUP_TOOLCHAIN=/usr
    fi
}
choose_toolchain

# The Trunk page of a client-rendered example.
page_of() {
    if [[ $1 == */* || ! -f examples/$1/index.html ]]; then
        echo "There is no client-rendered example named '$1'. These exist:" >&2
        for page in examples/*/index.html; do basename "$(dirname "$page")" >&2; done
        return 2
    fi
    echo "examples/$1/index.html"
}

is_server_rendered() {
    [[ $1 == *-ssr && -d examples/$1 ]]
}

# Builds the browser's half of server-rendered packages, each into the folder of its name below
# PARENT, as cargo-leptos would.
# build_sites PARENT PACKAGE...
build_sites() {
    local name options=()
    for name in "${@:2}"; do options+=(-p "$name" --features "$name/hydrate"); done
    cargo build --locked --lib --target "$wasm" "${options[@]}"
    for name in "${@:2}"; do
        wasm-bindgen --target web --no-typescript --out-name "$name" --out-dir "$1/$name/pkg" \
            "$target/$wasm/debug/${name//-/_}.wasm"
        cp -R examples/shop/public/. "$1/$name"
        cp examples/shop/style.css "$1/$name/pkg/$name.css"
    done
}

# Leaves each of these benchmark apps in target/bench as a browser would get it.
build_bench_apps() {
    local name options=()
    for name in "$@"; do options+=(--bin "$name"); done
    cargo build --locked --target "$wasm" --profile wasm-release -p bench-apps "${options[@]}"
    for name in "$@"; do
        wasm-bindgen --target web --no-typescript --out-dir target/bench "$target/$wasm/wasm-release/$name.wasm"
        echo "target/bench/${name}_bg.wasm"
    done | xargs -P 2 -I {} wasm-opt -Oz --enable-bulk-memory --enable-nontrapping-float-to-int {} -o {}
}

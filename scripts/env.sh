# shellcheck shell=bash disable=SC2034 # The scripts that source this file use its variables.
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
    if [[ $1 == */* ]] || ! grep -qs data-trunk "examples/$1/index.html"; then
        echo "There is no client-rendered example named '$1'. These exist:" >&2
        grep -l data-trunk examples/*/index.html | cut -d / -f 2 >&2
        return 2
    fi
    echo "examples/$1/index.html"
}

is_server_rendered() {
    [[ $1 == *-ssr && -d examples/$1 ]]
}

# Turns a package's wasm into a JavaScript module in FOLDER, unless that has been done since it was compiled.
# The names of the functions are most of a debug build's bytes, and would slow each page down.
# bind_wasm WASM FOLDER NAME
bind_wasm() {
    [[ $2/$3.js -nt $1 ]] ||
        wasm-bindgen --target web --no-typescript --remove-name-section --out-name "$3" --out-dir "$2" "$1"
}

# Makes the site of a server-rendered package from its compiled wasm, as cargo-leptos would.
# make_hydrated_site PARENT PACKAGE
make_hydrated_site() {
    bind_wasm "$target/$wasm/debug/${2//-/_}.wasm" "$1/$2/pkg" "$2"
    cp -R examples/shop/public/. "$1/$2"
    cp examples/shop/style.css "$1/$2/pkg/$2.css"
}

# Dioxus's fullstack apps, as `dx` would build them, less the dev tools that look for its server.
# The features `web` and `server` each need a run of their own.
without_dx=(--config=profile.dev.package.dioxus-{web,cli-config}.debug-assertions=false)

# Makes the site of a fullstack Dioxus app from its page and its compiled wasm.
# make_fullstack_site PARENT FOLDER
make_fullstack_site() {
    local name=${2##*/}
    bind_wasm "$target/$wasm/debug/$name.wasm" "$1/$name/pkg" "$name"
    cp -R examples/shop/public/. "$1/$name"
    sed "s|</body>|<script type=\"module\">import init from '/pkg/$name.js'; await init();</script>&|" \
        "$2/index.html" | tr -d '\n' >"$1/$name/index.html"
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

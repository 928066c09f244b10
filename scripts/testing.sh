# shellcheck shell=bash disable=SC2034 # The scripts that source this file use its variables.
# Sourced by `test`, `test-more` and `compat`: what they build, and how.

# shellcheck source=scripts/env.sh
source "$(dirname "${BASH_SOURCE[0]}")/env.sh"

# The released commits, the latest last.
releases=(bc4145a4a235397bac4eb78c80d5184590b17dc4 02226d2322d1e5109058aefb081fdb22786d30b3)

# Cargo compiles a dependency again for each set of features, and takes those from the packages that
# a run names. So runs name the same packages where they can, and choose with `--bin` or `--lib`.
# Leptos's `ssr`, `csr` and `hydrate` exclude each other, and need a run each.
rendered=(leptos-ssr yew-ssr leptos-ssr-fixtures yew-ssr-fixtures)
# So do Dioxus's fullstack apps, beside which a client-rendered one would hydrate.
fullstack=(dioxus-fullstack-shop dioxus-ssr-fixtures)
native=(
    --workspace "${fullstack[@]/#/--exclude=}"
    --features "$(printf '%s/ssr,' "${rendered[@]}")bench-ssr/ssr,leptos-actix-fixtures/ssr,milieu-server/yaml"
)
browser=(--locked --target "$wasm")
hydrated=(--lib "${rendered[@]/#/--package=}" --features "$(printf '%s/hydrate,' "${rendered[@]}")")

# `cargo clippy` would compile every dependency once more. With these options, a build has Clippy
# compile the workspace's crates, and fails on a warning.
with_clippy=(--config 'build.rustc-workspace-wrapper="clippy-driver"' --config 'env.CLIPPY_ARGS="-Dwarnings"')
shops=("${browser[@]}" "${with_clippy[@]}" -p storefront -p yew-storefront -p no-framework -p bare-inspector -p leptos-ssr)

step() {
    printf '\n== %s (at %d s)\n' "$1" "$SECONDS"
}

# Builds the servers and commands that the browser tests start.
# build_programs NAME...
build_programs() {
    # `--test` brings in the features of the dev-dependencies, as `cargo test` has them.
    cargo build --locked "${with_clippy[@]}" "${native[@]}" --exclude bench-apps --test pages "${@/#/--bin=}"
}

# Makes the site of a client-rendered example from its page and its compiled wasm. Trunk would do
# that too, but takes minutes to install, and compiles each example's dependencies anew.
# make_shop_site EXAMPLE [PROFILE FOLDER]
make_shop_site() {
    local site=target/e2e/${3:-$1}
    bind_wasm "$target/$wasm/${2:-debug}/$1.wasm" "$site" "$1"
    cp -R examples/shop/public/. examples/shop/style.css "examples/$1/config.json" "$site"
    sed -e 's|data-trunk rel="css" href="../shop/|rel="stylesheet" href="|' \
        -e 's|data-trunk rel="icon" href="../shop/public/|rel="icon" href="|' \
        -e "s|</head>|<script type=\"module\">import init from './$1.js'; await init();</script>&|" \
        "examples/$1/index.html" >"$site/index.html"
}

# browser_tests SUITE, which is one of those in e2e/playwright.config.ts
browser_tests() {
    SUITE=$1 npm run --silent --prefix e2e test
}

#!/bin/sh
# Lays out what the image holds, once, when it is built: the site with compressed copies, the hashes
# of its inline scripts for the CSP, and the files that start it.
#
#   prepare.sh BUILD SCHEMA OUT
set -eu

here=$(dirname "$0")
mkdir -p "$3/site"
cp -R "$1/." "$3/site"
cp "$2" "$3/config.schema.json"
cp "$here/entrypoint.sh" "$here/nginx.conf" "$3"
# The development file must not be there to fall back on.
rm -f "$3/site/config.json"

find "$3/site" -type f \( -name '*.html' -o -name '*.css' -o -name '*.js' -o -name '*.wasm' \) \
    -exec gzip --best --force --keep --no-name {} +

# The inline block is data and needs no hash, so these hold for every stage.
node -e '
  const page = fs.readFileSync(process.argv[1], "utf8");
  const scripts = [...page.matchAll(/<script\b[^>]*>([^]*?)<\/script>/gi)].map((match) => match[1]).filter(Boolean);
  const hash = (script) => require("crypto").createHash("sha256").update(script).digest("base64");
  console.log(scripts.map((script) => "\x27sha256-" + hash(script) + "\x27").join(" "));
' "$3/site/index.html" >"$3/script-hashes"

#!/bin/sh
# Configures a built app from its APP_* variables, and becomes nginx. It writes only to RUN_DIR.
set -eu

: "${BASE_PATH:=/}"         # the subpath that the app is served under
: "${LISTEN:=8080}"         # a port, for IPv4 and IPv6; or one address and a port
: "${CONNECT_SRC:=}"        # other origins that the app may call, separated by spaces
: "${CONFIG_FILE:=}"        # a JSON file beneath the variables, such as a mounted ConfigMap
: "${RUN_DIR:=/tmp/milieu}" # must be writable

here=$(cd "$(dirname "$0")" && pwd)
base="/${BASE_PATH#/}"
base="${base%/}/"

# These end up in nginx's configuration.
case "$base$LISTEN$CONNECT_SRC" in
*[!][A-Za-z0-9\ /:.*_~-]* | *..*)
    echo "BASE_PATH, LISTEN or CONNECT_SRC holds a character that it cannot have" >&2
    exit 2
    ;;
esac

rm -rf "$RUN_DIR/www"
mkdir -p "$RUN_DIR/www$base"
cp -R "$here/site/." "$RUN_DIR/www$base"
cp "$here/nginx.conf" "$RUN_DIR"
cat >"$RUN_DIR/stage.conf" <<EOF
listen $LISTEN;
set \$base "$base";
set \$script_hashes "$(cat "$here/script-hashes")";
set \$connect_src "$CONNECT_SRC";
EOF
case $LISTEN in
*[!0-9]*) ;;
*)
    # nginx would not start with this line on a machine that has no IPv6.
    if grep -qs . /proc/net/if_inet6; then
        echo "listen [::]:$LISTEN;" >>"$RUN_DIR/stage.conf"
    fi
    ;;
esac

milieu inject "$RUN_DIR/www${base}index.html" --base-href "$base" \
    ${CONFIG_FILE:+--file "$CONFIG_FILE"} --prefix APP --schema "$here/config.schema.json"

# nginx makes an ETag of a file's time and size. With a time that follows from the content, all
# replicas give the same ETag, and other content gets another.
find "$RUN_DIR/www" -type f -exec cksum {} + | while read -r checksum _ file; do
    touch -d "@$((checksum % 1000000000 + 1))" "$file"
done

exec nginx -e stderr -p "$RUN_DIR" -c nginx.conf

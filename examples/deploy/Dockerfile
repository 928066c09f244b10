# From the root of the repository:
#
#   docker build -f examples/deploy/Dockerfile -t storefront:1 .
#   docker run --read-only --tmpfs /tmp -p 8080:8080 -e APP_SHOP_NAME='Fern & Moss' storefront:1

FROM rust:1-bookworm AS build
RUN apt-get update && apt-get install -y --no-install-recommends nodejs npm
WORKDIR /source
COPY . .
RUN scripts/build storefront /build --no-inspector \
 && examples/deploy/prepare.sh /build examples/shop/config.schema.json /app
RUN target=$(rustc --print host-tuple) \
 && RUSTFLAGS="-C target-feature=+crt-static" cargo build --locked -p milieu-cli --profile cli-release --target "$target" \
 && cp "target/$target/cli-release/milieu" /milieu

FROM nginx:alpine
COPY --from=build /milieu /usr/local/bin/milieu
COPY --from=build /app /app
# The image's own nginx user. A number, so that Kubernetes can see that it is not root.
USER 101:101
EXPOSE 8080
ENTRYPOINT ["/app/entrypoint.sh"]

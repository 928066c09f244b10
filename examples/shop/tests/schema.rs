//! Keeps `config.schema.json`, which the command line reads, in step with the struct.

use milieu::Configuration;
use shop::Shop;

#[test]
fn the_exported_schema_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/config.schema.json");
    let schema = format!("{:#}\n", Shop::schema());
    if std::env::var_os("UPDATE_SCHEMA").is_some() {
        std::fs::write(path, &schema).unwrap();
    }
    let exported = std::fs::read_to_string(path).unwrap_or_default();
    assert_eq!(exported, schema, "run `UPDATE_SCHEMA=1 cargo test -p shop`");
}

#[derive(milieu::Configuration, serde::Deserialize)]
struct Shop {
    page_size: u32,
}

fn main() {
    let _ = milieu::Environment::new().get(Shop::keys().page_szie());
}

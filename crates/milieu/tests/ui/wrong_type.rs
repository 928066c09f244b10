#[derive(milieu::Configuration, serde::Deserialize)]
struct Shop {
    page_size: u32,
}

fn main() {
    let environment = milieu::Environment::new();
    let _ = environment.get::<String>(Shop::keys().page_size());
    let _ = environment.upsert(Shop::keys().page_size(), "many");
}

use milieu::{Configuration, Setup};

#[derive(Configuration)]
struct WithoutDeserialize {
    name: String,
    #[milieu(default = 12)]
    size: u32,
}

#[derive(serde::Deserialize)]
struct WithoutConfiguration {
    labs: bool,
}

fn main() {
    let _ = Setup::new().configuration::<WithoutConfiguration>();
}

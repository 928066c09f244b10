use milieu::Configuration;
use serde::Deserialize;

#[derive(Configuration, Deserialize)]
struct Unknown {
    #[milieu(validate = positive)]
    size: u32,
}

#[derive(Configuration, Deserialize)]
struct TwoDefaults {
    #[milieu(default = 12)]
    #[serde(default)]
    size: u32,
}

#[derive(Configuration, Deserialize)]
#[serde(untagged)]
enum UnseenDefault {
    Sized {
        #[milieu(default = 12)]
        size: u32,
    },
}

#[derive(Configuration, Deserialize)]
struct WrongDefault {
    #[milieu(default = "twelve")]
    size: u32,
}

#[derive(Configuration, Deserialize)]
struct Quoted {
    #[milieu(check = "positive")]
    size: u32,
}

#[derive(Configuration, Deserialize)]
struct Generic<T> {
    size: T,
}

#[derive(Configuration, Deserialize)]
#[milieu(at = "shop..cart")]
struct BadPath {
    size: u32,
}

#[derive(Configuration, Deserialize)]
enum CheckedVariant {
    #[milieu(check = positive)]
    One(u32),
}

fn main() {}

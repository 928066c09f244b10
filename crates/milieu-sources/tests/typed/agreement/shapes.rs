//! The types that are compared with serde, each with the form of its documents.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::net::IpAddr;
use std::num::{NonZeroI32, NonZeroU16};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexMap;
use milieu::Key;
use serde_aux::field_attributes::deserialize_number_from_string;
use serde_with::{DisplayFromStr, DurationSeconds, serde_as};

use super::form::*;
use super::publishing::{Takes, publishes_only_what_is_declared};
use super::{Schema, Shape, agrees_with_serde, compare_key};
use crate::own_deserialize::{Api, Percent, Quotas, Store};
use crate::support::*;

/// Defines a struct, its [`Shape`] and its test. `sections` are the fields that have keys inside.
macro_rules! shape {
    (
        $(#[$attribute:meta])*
        struct $name:ident { $($(#[$($field_attribute:tt)*])* $field:ident: $type:ty,)+ }
        form: $form:expr,
        $(sections: [$($section:ident),+],)?
        $(optional_sections: [$($optional:ident),+],)?
        $(drops_wrong_values: $drops:literal,)?
        $(takes: $takes:ident,)?
        test: $test:ident($schema:ident),
    ) => {
        #[serde_as]
        #[derive(Configuration, Debug, Deserialize, PartialEq)]
        $(#[$attribute])*
        struct $name { $($(#[$($field_attribute)*])* $field: $type,)+ }

        impl Shape for $name {
            $(const DROPS_WRONG_VALUES: bool = $drops;)?

            fn form() -> Form {
                $form
            }

            fn compare_keys(key: &Key<Self>, whole: Option<&Self>, environment: &Environment) {
                $(compare_key(&key.$field(), whole.map(|it| &it.$field as _), environment);)+
                $($(Shape::compare_keys(&key.$section(), whole.map(|it| &it.$section), environment);)+)?
                $($(Shape::compare_keys(&key.$optional(), whole.and_then(|it| it.$optional.as_ref()), environment);)+)?
            }
        }

        #[test]
        fn $test() {
            agrees_with_serde::<$name>(Schema::$schema);
            let takes = [$(Takes::$takes,)? Takes::OnlyItsFields][0];
            publishes_only_what_is_declared::<$name>(takes);
        }
    };
}

fn twelve() -> u8 {
    12
}

fn some_twelve() -> Option<u8> {
    Some(12)
}

shape! {
    struct Scalars {
        name: String,
        port: u16,
        ratio: f64,
        is_open: bool,
        offset: i64,
    }
    form: object([
        required("name", text()),
        required("port", number()),
        required("ratio", float()),
        required("is_open", boolean()),
        required("offset", one_of(json!([-3, 0, i64::MIN]))),
    ]),
    test: scalars(Exact),
}

shape! {
    #[serde(rename_all = "kebab-case")]
    struct Pool {
        host_name: String,
        #[serde(default = "twelve")]
        max_size: u8,
        idle_seconds: Option<u32>,
    }
    form: object([
        required("host-name", text()),
        optional("max-size", number()),
        optional("idle-seconds", nullable(number())),
    ]),
    test: defaults_and_options(Exact),
}

shape! {
    struct HandWritten {
        discount: Percent,
        discounts: Vec<Percent>,
        store: Option<Store>,
        api: Api,
        quotas: Option<Quotas>,
    }
    form: object([
        required("discount", one_of(json!([0, 7, 100]))),
        required("discounts", list(one_of(json!([0, 7, 100])))),
        optional("store", hidden(tagged("kind", "Disk", under("folder", word())))),
        required("api", under("url", word())),
        optional("quotas", map(number())),
    ]),
    test: types_with_their_own_deserialize(Wider),
}

shape! {
    struct SomeByDefault {
        #[serde(default = "some_twelve")]
        limit: Option<u8>,
        twice: Option<Option<bool>>,
    }
    form: object([optional("limit", nullable(number())), optional("twice", nullable(boolean()))]),
    test: a_default_of_some(Exact),
}

shape! {
    #[serde(default, deny_unknown_fields, rename_all = "camelCase")]
    struct Limits {
        max_items: u8,
        soft_cap: Option<u8>,
        tags: Vec<String>,
    }
    form: object([
        optional("maxItems", number()),
        optional("softCap", nullable(number())),
        optional("tags", list(text())),
    ]),
    test: a_struct_default(Exact),
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_items: 9,
            soft_cap: Some(3),
            tags: vec!["new".into()],
        }
    }
}

shape! {
    struct Aliases {
        #[serde(alias = "per_page", alias = "count")]
        page_size: u8,
        #[serde(default, alias = "caps")]
        limits: Limits,
    }
    form: object([
        required("page_size", number()).or("per_page").or("count"),
        optional("limits", Limits::form()).or("caps"),
    ]),
    sections: [limits],
    test: aliases(Exact),
}

shape! {
    struct TwinFields {
        user_name: Option<String>,
        username: Option<String>,
    }
    form: object([optional("user_name", text()), optional("username", text())]),
    test: twin_fields(Exact),
}

shape! {
    struct Sections {
        main: Pool,
        replica: Option<Pool>,
        boxed: Box<Pool>,
        shared: Arc<Scalars>,
    }
    form: object([
        required("main", Pool::form()),
        optional("replica", nullable(Pool::form())),
        required("boxed", Pool::form()),
        required("shared", Scalars::form()),
    ]),
    sections: [main],
    optional_sections: [replica],
    test: sections(Exact),
}

shape! {
    struct Lists {
        ports: Vec<u16>,
        grid: Vec<Vec<bool>>,
        gaps: VecDeque<Option<u8>>,
        words: BTreeSet<String>,
        pools: Vec<Pool>,
    }
    form: object([
        required("ports", list(number())),
        required("grid", list(list(boolean()))),
        required("gaps", list(nullable(number()))),
        required("words", list(text())),
        required("pools", list(Pool::form())),
    ]),
    test: lists(Exact),
}

shape! {
    struct Tuples {
        pair: (String, u8),
        corners: [u8; 2],
        weighted: Vec<(Pool, f64)>,
    }
    form: object([
        required("pair", Form::Tuple(vec![text(), number()])),
        required("corners", Form::Tuple(vec![number(), number()])),
        required("weighted", list(Form::Tuple(vec![Pool::form(), float()]))),
    ]),
    test: tuples_and_arrays(Wider),
}

shape! {
    struct Maps {
        #[serde(default)]
        roles: BTreeMap<String, String>,
        pools: BTreeMap<String, Pool>,
        nested: Option<BTreeMap<String, BTreeMap<String, u8>>>,
        by_code: BTreeMap<u16, bool>,
    }
    form: object([
        optional("roles", map(text())),
        required("pools", map(Pool::form())),
        optional("nested", map(map(number()))),
        required("by_code", Form::Map(&["0", "1", "404"], Box::new(boolean()))),
    ]),
    test: maps(Exact),
}

type PoolsByName = BTreeMap<String, Pool>;
type Label = Option<String>;
type Counts = BTreeMap<String, u8>;

shape! {
    struct TypeAliases {
        pools: PoolsByName,
        label: Label,
        counts: Counts,
    }
    form: object([
        required("pools", map(Pool::form())),
        optional("label", nullable(text())),
        required("counts", map(number())),
    ]),
    test: type_aliases(Exact),
}

shape! {
    struct Ordered {
        routes: IndexMap<String, Limits>,
    }
    // One key, since the order of the entries is that of the layers.
    form: object([required("routes", Form::Map(&["bob"], Box::new(Limits::form())))]),
    test: an_index_map(Exact),
}

shape! {
    struct Standard {
        address: IpAddr,
        folder: PathBuf,
        initial: char,
        wait: Duration,
        label: Box<str>,
    }
    form: object([
        required("address", one_of(json!(["192.0.2.1", "2001:db8::1"]))),
        required("folder", text()),
        required("initial", one_of(json!(["x", "7"]))),
        required("wait", object([required("secs", number()), required("nanos", number())])),
        required("label", text()),
    ]),
    test: standard_types(Wider),
}

shape! {
    struct NonZeros {
        workers: NonZeroU16,
        step: Option<NonZeroI32>,
    }
    form: object([required("workers", number()), optional("step", one_of(json!([-4, 4])))]),
    test: numbers_that_are_not_zero(Exact),
}

shape! {
    struct Formats {
        #[serde(with = "humantime_serde")]
        every: Duration,
        #[serde(default, with = "humantime_serde")]
        give_up: Option<Duration>,
        #[serde(deserialize_with = "deserialize_number_from_string")]
        port: u16,
        #[serde_as(as = "DurationSeconds<u64>")]
        lifetime: Duration,
        #[serde_as(as = "Vec<DisplayFromStr>")]
        peers: Vec<IpAddr>,
    }
    form: object([
        required("every", one_of(json!(["90s", "1h 5m"]))),
        optional("give_up", nullable(one_of(json!(["2d"])))),
        required("port", number()),
        required("lifetime", number()),
        required("peers", list(one_of(json!(["192.0.2.1"])))),
    ]),
    test: custom_formats(Wider),
}

shape! {
    struct Menu {
        title: String,
        #[serde(default)]
        children: Vec<Self>,
        next: Option<Box<Self>>,
    }
    form: object([
        required("title", text()),
        optional("children", list(Form::Recursive(Menu::form))),
        optional("next", Form::Recursive(Menu::form)),
    ]),
    test: a_recursive_struct(Exact),
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Port(u16);

#[derive(Configuration, Debug, Deserialize, PartialEq)]
#[serde(transparent)]
struct Weights {
    by_name: BTreeMap<String, u8>,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Primary(Pool);

#[derive(Configuration, Debug, Deserialize, PartialEq)]
#[serde(from = "u8")]
struct Doubled {
    value: u16,
}

impl From<u8> for Doubled {
    fn from(half: u8) -> Self {
        Self {
            value: 2 * u16::from(half),
        }
    }
}

shape! {
    struct Newtypes {
        port: Port,
        ports: Vec<Port>,
        weights: Weights,
        primary: Option<Primary>,
        doubled: Doubled,
    }
    form: object([
        required("port", number()),
        required("ports", list(number())),
        required("weights", map(number())),
        optional("primary", Pool::form()),
        required("doubled", number()),
    ]),
    test: newtypes(Exact),
}

shape! {
    struct FreeForm {
        anything: Value,
        #[serde(default)]
        more: BTreeMap<String, Value>,
        count: u8,
    }
    form: object([
        required("anything", literal(json!(["80", 80, [null, "1"], true]))),
        optional("more", Form::Map(&["a", "b"], Box::new(literal(json!([1, "1", null, [1.5]]))))),
        required("count", number()),
    ]),
    test: free_form_values(Exact),
}

/// Defines an enum of each kind and a struct, which derive `Configuration` or are plain.
macro_rules! inner_types {
    ($($derive:ident)?) => {
        #[derive($($derive,)? Debug, Default, Deserialize, PartialEq, Serialize)]
        #[serde(rename_all = "snake_case")]
        pub enum Level {
            #[default]
            Quiet,
            #[serde(alias = "noisy")]
            VeryLoud,
        }

        #[derive($($derive,)? Debug, Deserialize, PartialEq, Serialize)]
        #[serde(rename_all = "snake_case")]
        pub enum External {
            Off,
            FixedPort(u16),
            Disk { folder: String, max_size: Option<u8> },
            Range(u8, u8),
        }

        #[derive($($derive,)? Debug, Deserialize, PartialEq, Serialize)]
        #[serde(tag = "cache_kind", rename_all = "lowercase")]
        pub enum Internal {
            Off,
            Redis { port: u16, #[serde(default)] use_tls: bool, log_level: Option<Level> },
            Memory { port: Option<String>, #[serde(default)] shard_sizes: Vec<u8> },
            Retry(Backoff),
        }

        #[derive($($derive,)? Debug, Deserialize, PartialEq, Serialize)]
        #[serde(tag = "via", content = "with", rename_all = "lowercase", rename_all_fields = "camelCase")]
        pub enum Adjacent {
            Nothing,
            Token(String),
            Login { user_name: String, pin_code: Option<u16> },
        }

        #[derive($($derive,)? Debug, Deserialize, PartialEq, Serialize)]
        #[serde(untagged)]
        pub enum Untagged {
            Count(u8),
            Tcp { port: u16, time_out: Option<u8> },
            Unix { socket: String, time_out: Option<u8> },
            Name(String),
        }

        #[derive($($derive,)? Debug, Default, Deserialize, PartialEq, Serialize)]
        #[serde(default)]
        pub struct Backoff {
            #[serde(alias = "attempts")]
            max_tries: u8,
            has_jitter: Option<bool>,
        }

        #[derive($($derive,)? Debug, Deserialize, PartialEq, Serialize)]
        pub struct Relay {
            relay_host: String,
            relay_port: u16,
        }

        #[derive($($derive,)? Debug, Deserialize, PartialEq, Serialize)]
        pub struct Upstream {
            display_name: Option<String>,
            #[serde(flatten)]
            backoff: Backoff,
        }

        #[derive($($derive,)? Debug, Deserialize, PartialEq, Serialize)]
        pub struct Holder {
            storage: External,
            cache: Option<Internal>,
            counts: BTreeMap<String, u8>,
        }

        fn disk() -> External {
            External::Disk { folder: "uploads".into(), max_size: Some(3) }
        }

        fn redis() -> Internal {
            Internal::Redis { port: 6379, use_tls: true, log_level: Some(Level::VeryLoud) }
        }

        fn login() -> Adjacent {
            Adjacent::Login { user_name: "guest".into(), pin_code: Some(1) }
        }

        fn tcp() -> Untagged {
            Untagged::Tcp { port: 8080, time_out: Some(5) }
        }
    };
}

fn level() -> Form {
    one_of(json!(["quiet", "very_loud", "noisy"]))
}

fn external() -> Form {
    Form::Tagged(vec![
        one_of(json!(["off"])),
        under("fixed_port", number()),
        under(
            "disk",
            object([required("folder", text()), optional("max_size", number())]),
        ),
        under("range", Form::Tuple(vec![number(), number()])),
    ])
}

/// `inside` wraps the form of each member.
fn internal(inside: fn(Form) -> Form) -> Form {
    let variant = |name, members| tagged("cache_kind", name, members);
    Form::Tagged(vec![
        variant("off", object([])),
        variant(
            "redis",
            object([
                required("port", number()),
                optional("use_tls", boolean()),
                optional("log_level", level()),
            ]),
        ),
        variant(
            "memory",
            object([
                optional("port", text()),
                optional("shard_sizes", inside(list(number()))),
            ]),
        ),
        variant("retry", backoff()),
    ])
}

fn adjacent() -> Form {
    let variant = |name, content| tagged("via", name, under("with", content));
    Form::Tagged(vec![
        tagged("via", "nothing", object([])),
        variant("token", text()),
        variant(
            "login",
            object([required("userName", text()), optional("pinCode", number())]),
        ),
    ])
}

fn untagged() -> Form {
    Form::Untagged(vec![
        literal(json!([1, 80])),
        object([required("port", number()), optional("time_out", number())]),
        object([required("socket", text()), optional("time_out", number())]),
        word(),
    ])
}

fn backoff() -> Form {
    object([
        optional("max_tries", number()).or("attempts"),
        optional("has_jitter", nullable(boolean())),
    ])
}

fn relay() -> Form {
    object([
        optional("relay_host", text()),
        optional("relay_port", number()),
    ])
}

/// The same shapes, around inner types that derive `Configuration` or are plain.
macro_rules! shapes_around {
    ($schema:ident, $inside:expr, $in_field:ident, $flattened:ident) => {
        shape! {
            struct Levels {
                #[serde(default)]
                level: Level,
                each: Vec<Level>,
            }
            form: object([optional("level", level()), required("each", list(level()))]),
            test: unit_variants(Exact),
        }

        shape! {
            struct Externals {
                #[serde(default = "disk")]
                storage: External,
                spare: Option<External>,
                by_name: BTreeMap<String, External>,
            }
            form: object([optional("storage", external()), optional("spare", external()), required("by_name", map(external()))]),
            test: externally_tagged_enums(Wider),
        }

        shape! {
            struct Internals {
                #[serde(default = "redis")]
                cache: Internal,
                chain: Vec<Internal>,
                by_name: BTreeMap<String, Internal>,
            }
            form: object([
                optional("cache", internal($inside)),
                required("chain", list(internal($inside))),
                required("by_name", map(internal($inside))),
            ]),
            takes: $in_field,
            test: internally_tagged_enums($schema),
        }

        shape! {
            struct Adjacents {
                #[serde(default = "login")]
                access: Adjacent,
                admin: Adjacent,
            }
            form: object([optional("access", adjacent()), required("admin", adjacent())]),
            takes: $in_field,
            test: adjacently_tagged_enums($schema),
        }

        shape! {
            struct Untaggeds {
                #[serde(default = "tcp")]
                listen: Untagged,
                admin: Untagged,
                others: Vec<Untagged>,
            }
            form: object([optional("listen", untagged()), required("admin", untagged()), required("others", list(untagged()))]),
            takes: $in_field,
            test: untagged_enums(Wider),
        }

        shape! {
            struct Flattened {
                own_name: String,
                #[serde(flatten)]
                backoff: Backoff,
                #[serde(flatten)]
                pool: Pool,
            }
            form: object([required("own_name", text())]).and(backoff()).and(Pool::form()),
            sections: [pool],
            test: flattened_structs(Exact),
        }

        shape! {
            struct FlattenedOption {
                own_name: String,
                #[serde(flatten)]
                relay: Option<Relay>,
            }
            form: object([required("own_name", text())]).and(relay()),
            drops_wrong_values: true,
            test: a_flattened_option(Exact),
        }

        shape! {
            struct FlattenedEnum {
                own_name: String,
                #[serde(flatten)]
                cache: Internal,
            }
            form: object([required("own_name", text())]).and(internal($inside)),
            takes: $flattened,
            test: a_flattened_enum($schema),
        }

        shape! {
            struct FlattenedMap {
                own_name: Option<String>,
                #[serde(flatten)]
                backoff: Backoff,
                #[serde(flatten)]
                rest: BTreeMap<String, u8>,
            }
            form: object([optional("own_name", text()), optional("fern", number()), optional("moss", number())]).and(backoff()),
            takes: AnyKey,
            test: a_flattened_map(Exact),
        }

        shape! {
            struct Nested {
                upstreams: Vec<Upstream>,
                main: Upstream,
                holder: Holder,
                #[serde(default)]
                backoff: Backoff,
                flat: BTreeMap<String, FlattenedEnum>,
                inner: Option<Internals>,
            }
            form: object([
                required("upstreams", list(object([optional("display_name", text())]).and(backoff()))),
                required("main", object([required("display_name", text())]).and(backoff())),
                required("holder", object([
                    required("storage", external()),
                    optional("cache", internal($inside)),
                    required("counts", map(number())),
                ])),
                optional("backoff", backoff()),
                required("flat", map(FlattenedEnum::form())),
                optional("inner", Internals::form()),
            ]),
            optional_sections: [inner],
            takes: $in_field,
            test: all_of_these_in_each_other(Wider),
        }
    };
}

mod derived {
    use super::*;

    inner_types!(Configuration);
    shapes_around!(Exact, |form| form, OnlyItsFields, OnlyItsFields);
}

mod plain {
    use super::*;

    inner_types!();
    shapes_around!(Wider, hidden, HiddenFields, AnyKey);

    /// Serde hides everything in here, also the types that derive `Configuration`.
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(tag = "version")]
    enum Envelope {
        V1 {
            sections: Sections,
            limits: Limits,
            storage: External,
            maps: BTreeMap<String, u8>,
        },
        V2 {
            cache: Internal,
            listen: Untagged,
            lists: Lists,
        },
    }

    shape! {
        struct Enveloped {
            envelope: Envelope,
        }
        form: under("envelope", Form::Tagged(vec![
            tagged("version", "V1", object([
                required("sections", hidden(Sections::form())),
                required("limits", hidden(Limits::form())),
                required("storage", hidden(external())),
                required("maps", hidden(map(number()))),
            ])),
            tagged("version", "V2", object([
                required("cache", hidden(internal(hidden))),
                required("listen", hidden(untagged())),
                required("lists", hidden(Lists::form())),
            ])),
        ])),
        takes: HiddenFields,
        test: derived_types_inside_a_plain_enum(Wider),
    }
}

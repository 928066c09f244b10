use milieu::FlagState::{Off, On, Pending};
use milieu::adapter::StaticValue;
use milieu::{Environment, Flag, IntoSource, Setup, Value, json};

use crate::reads::drain;
use crate::support::{Remote, Rig};

#[test]
fn a_flag_is_pending_only_while_a_higher_source_placed_at_or_above_it_is_not_done() {
    let mut rig = Rig::with(|rig| {
        Setup::new()
            .defaults(json!({ "flags": { "on": true, "off": false }, "other": false }))
            .source(rig.after(10, json!({})).at("flags"))
            .source(json!({ "flags": { "covered": false } }))
    });
    let states = |rig: &Rig| {
        [
            "flags.on",
            "FLAGS.off",
            "flags.unknown",
            "flags.covered",
            "other",
        ]
        .map(|path| rig.env.flag(path))
    };
    assert_eq!(states(&rig), [On, Pending, Pending, Off, Off]);
    rig.pass(10);
    assert_eq!(states(&rig), [On, Off, Off, Off, Off]);
    rig.env.loader().reload_all();
    rig.pass(1);
    assert_eq!(states(&rig), [On, Off, Off, Off, Off]);
}

#[test]
fn a_flag_goes_from_pending_to_on_with_no_off_between_and_to_off_when_its_source_fails() {
    let mut rig = Rig::with(|rig| {
        Setup::new()
            .source(rig.after(10, json!(true)).at("a"))
            .source(rig.failing(10, "x").at("b"))
    });
    let [mut a, mut b] = ["a", "b"]
        .map(Flag::new)
        .map(|flag| rig.env.changes(move |snapshot| snapshot.flag(&flag)));
    rig.pass(10);
    assert_eq!(
        (drain(&mut a), drain(&mut b)),
        (vec![Pending, On], vec![Pending, Off])
    );
}

#[test]
fn combinations_are_pending_only_if_the_pending_part_could_decide() {
    let rig = Rig::with(|rig| {
        Setup::new()
            .source(json!({ "on": "yes", "off": 0, "v": "blue" }))
            .source(rig.after(9, json!({})).at("p"))
    });
    let flag = |flag: Flag| rig.env.flag(flag);
    assert_eq!(
        [["on", "on"], ["on", "p"], ["p", "off"]]
            .map(Flag::all)
            .map(flag),
        [On, Pending, Off]
    );
    assert_eq!(
        [["p", "on"], ["off", "p"], ["off", "off"]]
            .map(Flag::any)
            .map(flag),
        [On, Pending, Off]
    );
    assert_eq!(
        ["on", "off", "p"].map(|path| flag(!Flag::new(path))),
        [Off, On, Pending]
    );
    assert_eq!(
        [("v", "blue"), ("v", "red"), ("p", "red")]
            .map(|(path, name)| flag(Flag::variant(path, name))),
        [On, Off, Pending]
    );
}

#[test]
fn a_flag_of_the_wrong_type_is_logged_and_off() {
    let rig = Rig::with(|_| Setup::new().source(json!({ "a": "maybe" })));
    assert_eq!(
        (rig.env.flag("a"), rig.env.flag("a"), rig.log.len()),
        (Off, Off, 1)
    );
}

#[test]
fn a_name_with_dots_is_found_and_followed_and_the_highest_layer_decides() {
    let remote = Remote::default();
    let rig = Rig::with(|_| {
        Setup::new()
            .defaults(json!({ "flags": { "beta": { "search": false } } }))
            .source(remote.clone().live().at("flags").exact_keys())
    });
    let flag = Flag::new("flags.beta.search");
    let mut states = rig.env.changes(move |snapshot| snapshot.flag(&flag));
    remote
        .feed()
        .snapshot(json!({ "beta.search": true }))
        .unwrap();
    rig.env.upsert("flags.beta.search", false).unwrap();
    assert_eq!(drain(&mut states), [Pending, On, Off]);
}

#[test]
fn presence_does_not_count_null() {
    let env = Environment::from_values(json!({ "a": 0, "b": null })).unwrap();
    assert_eq!(
        (
            env.flag(Flag::present(["a"])),
            env.flag(Flag::present(["a", "b"]))
        ),
        (On, Pending)
    );
}

#[test]
fn a_static_value_keeps_the_first_supplied_one_until_cleared() {
    let env = Environment::new();
    let value = StaticValue::<u8>::new(&env, "a", || {});
    assert_eq!(value.get(), None);
    [Value::Null, json!(0), json!(1)]
        .into_iter()
        .for_each(|next| env.upsert("a", next).unwrap());
    assert_eq!(value.get(), Some(0));
    value.clear();
    env.upsert("a", 2).unwrap();
    assert_eq!(value.get(), Some(1));
}

#[test]
fn a_static_default_is_fixed_only_once_no_source_could_still_set_it() {
    let mut rig = Rig::with(|rig| {
        Setup::new()
            .defaults(json!({ "a": 1, "b": 1 }))
            .source(rig.after(10, json!({ "a": 2 })))
    });
    let values = ["a", "b"].map(|path| StaticValue::<u8>::new(&rig.env, path, || {}));
    assert_eq!(values.each_ref().map(StaticValue::get), [Some(1), Some(1)]);
    rig.pass(10);
    rig.env.merge(json!({ "a": 3, "b": 3 })).unwrap();
    assert_eq!(values.each_ref().map(StaticValue::get), [Some(2), Some(1)]);
}

#[test]
fn an_impression_is_a_read_of_one_flag_that_has_more_than_its_default() {
    let seen = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
    let setup = || {
        let seen = seen.clone();
        let defaults = json!({ "flags": { "layout": "wide" } });
        milieu::Setup::new()
            .defaults(defaults)
            .on_impression("flags", move |read| {
                seen.lock()
                    .unwrap()
                    .push(format!("{} {} {:?}", read.name, read.is_on, read.variant));
            })
    };
    let read_all = |environment: &milieu::Environment| {
        for path in ["flags.pricing", "flags.labs", "flags.layout", "name"] {
            environment.require::<String>(path).unwrap();
        }
        std::mem::take(&mut *seen.lock().unwrap())
    };
    let values = json!({ "name": "Fern", "flags": { "pricing": "annual", "labs": false } });
    let mut public = milieu::ssr::PublicValues::new();
    public.add_path(milieu::Path::root());
    let (server, _loader) =
        milieu::ssr::Publisher::start(milieu::Setup::new().source(values), setup(), public)
            .unwrap();
    let request = server.request().unwrap();
    assert_eq!(
        [read_all(request.public()), read_all(request.private())].concat(),
        [""; 0]
    );

    let page = milieu::ssr::parse_inline_json(request.inline_json()).unwrap();
    let (browser, setup) = milieu::ssr::environment_from_page(page, setup());
    let _loader = browser.load(setup).unwrap();
    milieu::ssr::begin_hydration(&browser);
    assert_eq!(
        read_all(&browser),
        [r#"pricing true Some("annual")"#, "labs false None"]
    );
}

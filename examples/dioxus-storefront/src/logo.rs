//! The logo, which a flag chooses.

use dioxus::prelude::*;
use milieu_dioxus::prelude::*;
use shop::Shop;

#[component]
pub fn Logo() -> Element {
    let old_logo = rsx! {
        svg { class: "logo", view_box: "0 0 32 32", role: "img", "aria-label": "Old logo",
            circle { cx: 16, cy: 16, r: 12 }
        }
    };
    rsx! {
        Feature { flag: Shop::fields().flags().new_logo(), fallback: old_logo,
            svg { class: "logo", view_box: "0 0 32 32", role: "img", "aria-label": "New logo",
                path { d: "M5 27C3 13 12 4 28 4c0 16-9 25-23 23Z" }
            }
        }
    }
}

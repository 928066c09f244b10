//! The inspector's table of sources.

use dioxus::prelude::*;
use milieu_sources::inspector::{Report, status_label};

pub(super) fn table(report: &Report) -> Element {
    rsx! {
        table {
            caption { "Sources, lowest first" }
            thead { tr { th { "Source" } th { "Status" } th { "Last error" } } }
            tbody {
                for source in &report.sources {
                    tr {
                        th { scope: "row", {source.id()} }
                        td { {status_label(source)} }
                        td { class: "milieu-problem", {source.error().map(ToString::to_string)} }
                    }
                }
            }
        }
    }
}

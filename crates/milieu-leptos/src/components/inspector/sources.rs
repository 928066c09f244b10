//! The inspector's table of sources.

use leptos::prelude::*;
use milieu::SourceStatus;
use milieu_sources::inspector::{Report, status_label};

pub(super) fn table(report: Signal<Report>) -> impl IntoView {
    view! {
        <table>
            <caption>"Sources, lowest first"</caption>
            <thead><tr><th>"Source"</th><th>"Status"</th><th>"Last error"</th></tr></thead>
            <tbody>{move || report.read().sources.iter().map(row_view).collect_view()}</tbody>
        </table>
    }
}

fn row_view(source: &SourceStatus) -> impl IntoView + use<> {
    view! {
        <tr>
            <th scope="row">{source.id().to_owned()}</th>
            <td>{status_label(source)}</td>
            <td class="milieu-problem">{source.error().map(ToString::to_string)}</td>
        </tr>
    }
}

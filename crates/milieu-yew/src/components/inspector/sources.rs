//! The inspector's table of sources.

use milieu::SourceStatus;
use milieu_sources::inspector::{Report, status_label};
use yew::prelude::*;

pub(super) fn table(report: &Report) -> Html {
    html! {
        <table>
            <caption>{"Sources, lowest first"}</caption>
            <thead><tr><th>{"Source"}</th><th>{"Status"}</th><th>{"Last error"}</th></tr></thead>
            <tbody>{report.sources.iter().map(row_view).collect::<Html>()}</tbody>
        </table>
    }
}

fn row_view(source: &SourceStatus) -> Html {
    html! {
        <tr>
            <th scope="row">{source.id()}</th>
            <td>{status_label(source)}</td>
            <td class="milieu-problem">{source.error().map(ToString::to_string)}</td>
        </tr>
    }
}

//! Dates as text, by the browser's own `Date`. Times count from the Unix epoch.

use std::time::Duration;

use js_sys::Date;

/// The last millisecond of the year 9999. RFC 3339 ends there, and `Date` throws some way beyond.
const LATEST_MILLIS: f64 = 253_402_300_799_999.0;

/// The time of an HTTP date or an RFC 3339 date.
pub(crate) fn parse_date(text: &str) -> Option<Duration> {
    let millis = Date::parse(text);
    // A text that is no date gives NaN, which fails this test too.
    if millis >= 0.0 {
        Some(Duration::from_millis(millis as u64))
    } else {
        None
    }
}

pub(crate) fn format_rfc3339(time: Duration) -> String {
    let millis = (time.as_secs_f64() * 1000.0).min(LATEST_MILLIS);
    Date::new(&millis.into()).to_iso_string().into()
}

//! Dates as text. Times count from the Unix epoch.

use std::time::{Duration, SystemTime};

use chrono::{DateTime, SecondsFormat};

/// The last second of the year 9999, where RFC 3339 ends.
const LATEST_SECOND: u64 = 253_402_300_799;

/// The time of an HTTP date or an RFC 3339 date.
pub(crate) fn parse_date(text: &str) -> Option<Duration> {
    if let Ok(time) = httpdate::parse_http_date(text) {
        return time.duration_since(SystemTime::UNIX_EPOCH).ok();
    }
    let seconds = DateTime::parse_from_rfc3339(text).ok()?.timestamp();
    Some(Duration::from_secs(seconds.try_into().ok()?))
}

pub(crate) fn format_rfc3339(time: Duration) -> String {
    let seconds = time.as_secs().min(LATEST_SECOND) as i64;
    let date = DateTime::from_timestamp(seconds, 0).unwrap_or_default();
    date.to_rfc3339_opts(SecondsFormat::Secs, true)
}

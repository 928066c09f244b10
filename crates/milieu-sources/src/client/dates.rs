//! The dates in HTTP and in flag protocols. Times count from the Unix epoch.

use std::time::Duration;

use crate::platform;

/// A time since the Unix epoch as an RFC 3339 date in UTC, such as `2024-02-29T12:00:00Z`.
/// A browser adds the milliseconds.
///
/// ```
/// # use std::time::Duration;
/// let date = milieu_sources::client::format_rfc3339(Duration::from_secs(86_400));
/// assert!(date.starts_with("1970-01-02T00:00:00"));
/// ```
pub fn format_rfc3339(time: Duration) -> String {
    platform::format_rfc3339(time)
}

/// The time that a `Retry-After` header names: in seconds from `now`, as an HTTP date, or as the
/// RFC 3339 date that OFREP's specification shows.
pub(super) fn parse_retry_after(header: &str, now: Duration) -> Option<Duration> {
    let header = header.trim_ascii();
    match header.parse() {
        Ok(seconds) => Some(now.saturating_add(Duration::from_secs(seconds))),
        Err(_) => platform::parse_date(header),
    }
}

#[cfg(all(test, not(target_family = "wasm")))]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    #[test]
    fn each_form_of_retry_after_is_read() {
        let read =
            |header| parse_retry_after(header, Duration::from_secs(100)).map(|time| time.as_secs());
        assert_eq!(read(" 20 "), Some(120));
        for header in [
            "Thu, 29 Feb 2024 12:00:00 GMT",
            "2024-02-29T12:00:00Z",
            "2024-02-29T13:30:00.250+01:30",
            "2024-02-29T07:00:00-05:00",
        ] {
            assert_eq!(read(header), Some(1_709_208_000), "{header}");
        }
        for header in [
            "",
            "-1",
            "soon",
            "1969-01-01T00:00:00Z",
            "2024-02-29T12:00Z",
        ] {
            assert_eq!(read(header), None, "{header}");
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

        #[test]
        fn a_written_date_reads_back(seconds in 0_u64..5_000_000_000) {
            let time = Duration::from_secs(seconds);
            prop_assert_eq!(parse_retry_after(&format_rfc3339(time), Duration::ZERO), Some(time));
        }

        #[test]
        fn no_header_panics(header in "[0-9]{0,6}-[0-9]{0,5}-[0-9]{0,5}T[0-9:]{0,12}[Z+é-][0-9:]{0,7}|.{0,30}") {
            parse_retry_after(&header, Duration::MAX);
        }
    }
}

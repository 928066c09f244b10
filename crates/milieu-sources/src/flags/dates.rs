//! The dates in flag protocols, as times since the Unix epoch.

use std::time::Duration;

const DAY: u64 = 24 * 3600;
const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];

fn month_lengths(year: u64) -> [u64; 12] {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    [
        31,
        28 + u64::from(is_leap),
        31,
        30,
        31,
        30,
        31,
        31,
        30,
        31,
        30,
        31,
    ]
}

/// The length in days of every month since the epoch.
fn months() -> impl Iterator<Item = u64> {
    (1970..10_000).flat_map(month_lengths)
}

/// The moment that a `Retry-After` header names: seconds from `now`, an HTTP date, or the RFC 3339
/// date that OFREP's specification shows.
pub(super) fn retry_after(header: &str, now: Duration) -> Option<Duration> {
    let header = header.trim_ascii();
    if let Ok(seconds) = header.parse() {
        return Some(now.saturating_add(Duration::from_secs(seconds)));
    }
    let number = |text: &str| text.parse::<u16>().ok().map(u64::from);
    let (date, time, zone) = match header
        .split([' ', 'T'])
        .filter(|part| !part.is_empty())
        .collect::<Vec<&str>>()[..]
    {
        [_, day, month, year, time, "GM"] => {
            let month = MONTHS.iter().position(|name| *name == month)? as u64 + 1;
            ([number(year)?, month, number(day)?], time, "")
        }
        [date, rest] => {
            let (time, zone) = rest.split_at(rest.find(['Z', '+', '-'])?);
            (three(date, '-', number)?, time.split('.').next()?, zone)
        }
        _ => return None,
    };
    let ([year, month, day], [hour, minute, second]) = (date, three(time, ':', number)?);
    let earlier = (year.checked_sub(1970)? * 12 + month).checked_sub(1)?;
    let days = months().take(earlier as usize).sum::<u64>() + day.checked_sub(1)?;
    let local = days * DAY + hour * 3600 + minute * 60 + second;
    let offset = zone.get(1..).and_then(|offset| offset.split_once(':'));
    let offset = offset.map_or(Some(0), |(hours, minutes)| {
        Some(number(hours)? * 3600 + number(minutes)? * 60)
    })?;
    Some(Duration::from_secs(if zone.starts_with('-') {
        local + offset
    } else {
        local.saturating_sub(offset)
    }))
}

fn three(text: &str, separator: char, number: impl Fn(&str) -> Option<u64>) -> Option<[u64; 3]> {
    text.split(separator)
        .map(number)
        .collect::<Option<Vec<u64>>>()?
        .try_into()
        .ok()
}

pub(super) fn rfc3339(time: Duration) -> String {
    let (mut days, second, mut month) = (time.as_secs() / DAY, time.as_secs() % DAY, 0_u32);
    for length in months() {
        let Some(rest) = days.checked_sub(length) else {
            break;
        };
        (days, month) = (rest, month + 1);
    }
    let (hour, minute, second) = (second / 3600, second / 60 % 60, second % 60);
    format!(
        "{}-{:02}-{:02}T{hour:02}:{minute:02}:{second:02}Z",
        1970 + month / 12,
        month % 12 + 1,
        days + 1
    )
}

#[cfg(all(test, not(target_family = "wasm")))]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    #[test]
    fn each_form_of_retry_after_is_read() {
        let read =
            |header| retry_after(header, Duration::from_secs(100)).map(|time| time.as_secs());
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
            prop_assert_eq!(retry_after(&rfc3339(time), Duration::ZERO), Some(time));
        }

        #[test]
        fn no_header_panics(header in "[0-9]{0,6}-[0-9]{0,5}-[0-9]{0,5}T[0-9:]{0,12}[Z+é-][0-9:]{0,7}|.{0,30}") {
            retry_after(&header, Duration::MAX);
        }
    }
}

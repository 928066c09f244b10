//! Parsing `text/event-stream`, as the HTML standard defines it.

use std::collections::VecDeque;
use std::time::Duration;

use milieu::{Error, SizeLimit};

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
/// How much longer than the size limit a line may be. That leaves room for a byte-order mark and
/// a field's name, and for an id even if the limit is tiny.
const LINE_SLACK: usize = 256;
const MAX_ID_LENGTH: usize = 1024;

/// One server-sent event, from [`EventStream::next_event`](super::EventStream::next_event).
#[derive(Debug, PartialEq)]
pub struct Event {
    name: String,
    data: Result<Vec<u8>, Error>,
    replaces_page: bool,
    build: Option<String>,
}

impl Event {
    /// The event's name, which is empty if the server gave none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The event's data. It is an error if that was larger than the limit; the stream goes on.
    pub fn data(&self) -> Result<&[u8], Error> {
        self.data.as_deref().map_err(Error::clone)
    }

    /// Whether the event has the field `replaces: page`, which Milieu's own server sends.
    pub(crate) fn replaces_page(&self) -> bool {
        self.replaces_page
    }

    /// The field `build`, with which Milieu's own server names a build other than the tab's.
    pub(crate) fn build(&self) -> Option<&str> {
        self.build.as_deref()
    }
}

/// Works on bytes, so that a piece of the stream may end anywhere. It keeps no more of an event
/// than the limit allows.
#[derive(Default)]
pub(super) struct EventParser {
    /// Stands for an event in the error that says it is too large.
    event_description: String,
    limit: SizeLimit,
    events: VecDeque<Event>,
    retry: Option<Duration>,
    /// The value of `id` at the last blank line, whether or not that line ended an event.
    last_id: Option<String>,

    // The line that is being read.
    line: Vec<u8>,
    is_line_cut_off: bool,
    is_after_carriage_return: bool,
    is_past_first_line: bool,

    // The event that is being read.
    name: String,
    /// Each data line so far, with a line feed after it.
    data: Vec<u8>,
    /// Set once the data has outgrown the limit.
    too_large: Option<Error>,
    replaces_page: bool,
    build: Option<String>,
    id: Option<String>,
}

impl EventParser {
    pub fn new(stream_name: &str, limit: SizeLimit, last_id: Option<String>) -> Self {
        Self {
            event_description: format!("a message from {stream_name}"),
            limit,
            id: last_id.clone(),
            last_id,
            ..Self::default()
        }
    }

    pub fn push(&mut self, bytes: &[u8]) {
        let longest_line = self.limit.bytes().saturating_add(LINE_SLACK);
        for &byte in bytes {
            match byte {
                // The second half of a CRLF.
                b'\n' if self.is_after_carriage_return => {}
                b'\n' | b'\r' => self.end_line(),
                _ if self.line.len() < longest_line => self.line.push(byte),
                _ => self.is_line_cut_off = true,
            }
            self.is_after_carriage_return = byte == b'\r';
        }
    }

    pub fn next_event(&mut self) -> Option<Event> {
        self.events.pop_front()
    }

    pub fn retry(&self) -> Option<Duration> {
        self.retry
    }

    pub fn last_id(&self) -> Option<&str> {
        self.last_id.as_deref()
    }

    fn end_line(&mut self) {
        let whole_line = std::mem::take(&mut self.line);
        let mut line = whole_line.as_slice();
        if !self.is_past_first_line {
            line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
            self.is_past_first_line = true;
        }
        if line.is_empty() {
            self.end_event();
        } else {
            let mut parts = line.splitn(2, |&byte| byte == b':');
            let field = parts.next().unwrap_or_default();
            let value = parts.next().unwrap_or_default();
            self.set_field(field, value.strip_prefix(b" ").unwrap_or(value));
        }
        self.is_line_cut_off = false;
    }

    /// A comment has an empty field name, and is ignored like any unknown field.
    fn set_field(&mut self, field: &[u8], value: &[u8]) {
        let text = || String::from_utf8_lossy(value).into_owned();
        match field {
            b"data" => self.add_data(value),
            b"event" => self.name = text(),
            b"replaces" => self.replaces_page = value == b"page",
            b"build" => self.build = Some(text()),
            b"id" if value.contains(&0) => {}
            b"id" if can_be_sent_back(value) => self.id = Some(text()),
            b"id" => self.id = None,
            b"retry" if value.iter().all(u8::is_ascii_digit) => {
                if let Ok(millis) = text().parse() {
                    self.retry = Some(Duration::from_millis(millis));
                }
            }
            _ => {}
        }
    }

    fn add_data(&mut self, line: &[u8]) {
        if self.too_large.is_some() {
            return;
        }
        let size = if self.is_line_cut_off {
            usize::MAX
        } else {
            self.data.len() + line.len()
        };
        match self.limit.check(&self.event_description, size) {
            Ok(()) => {
                self.data.extend_from_slice(line);
                self.data.push(b'\n');
            }
            Err(error) => {
                self.too_large = Some(error);
                self.data = Vec::new();
            }
        }
    }

    fn end_event(&mut self) {
        self.last_id.clone_from(&self.id);
        let name = std::mem::take(&mut self.name);
        let replaces_page = std::mem::take(&mut self.replaces_page);
        let build = self.build.take();
        let mut data = std::mem::take(&mut self.data);
        let data = if let Some(error) = self.too_large.take() {
            Err(error)
        } else if data.is_empty() {
            // Without a data line, there is no event.
            return;
        } else {
            // The line feed after the last line is not part of the data.
            data.pop();
            Ok(data)
        };
        self.events.push_back(Event {
            name,
            data,
            replaces_page,
            build,
        });
    }
}

/// Whether an id can stand in a header. One that cannot would fail every reconnect.
fn can_be_sent_back(id: &[u8]) -> bool {
    let is_printable = |byte: &u8| (b' '..=b'~').contains(byte);
    (1..=MAX_ID_LENGTH).contains(&id.len()) && id.iter().all(is_printable)
}

#[cfg(all(test, not(target_family = "wasm")))]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn new_parser(limit: usize) -> EventParser {
        EventParser::new("the stream", SizeLimit::new(limit), None)
    }

    fn parse(limit: usize, pieces: &mut dyn Iterator<Item = &[u8]>) -> Vec<Event> {
        let mut parser = new_parser(limit);
        for piece in pieces {
            parser.push(piece);
            assert!(parser.line.len() <= limit + LINE_SLACK && parser.data.len() <= limit + 1);
        }
        parser.events.into()
    }

    #[test]
    fn fields_are_read_as_the_standard_says() {
        let stream = "\u{feff}data:a\ndata\ndata:  b\n: note\nid: 1\n\nevent: x\n\nid: a\0\nother: 1\ndata:c\n\nid\ndata:\n\ndata: unfinished\n";
        let event = |data: &str| Event {
            name: String::new(),
            data: Ok(data.into()),
            replaces_page: false,
            build: None,
        };
        assert_eq!(
            parse(100, &mut stream.as_bytes().chunks(1)),
            [event("a\n\n b"), event("c"), event("")]
        );
    }

    #[test]
    fn an_id_counts_from_the_next_blank_line_with_or_without_data() {
        let mut parser = new_parser(100);
        for (piece, id) in [
            ("id: 1\ndata: a\n", None),
            ("\n", Some("1")),
            ("data: b\n\nid: a\0\n\n", Some("1")),
            ("id: 2\n\n", Some("2")),
            ("id:\n\n", None),
        ] {
            parser.push(piece.as_bytes());
            assert_eq!(parser.last_id.as_deref(), id, "{piece:?}");
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

        #[test]
        fn events_come_out_as_they_went_in_wherever_the_stream_is_split(
            events in prop::collection::vec(("[a-z]{0,5}", "[a-zé🌿: \n]{0,400}"), 0..6),
            line_end in prop::sample::select(vec!["\n", "\r", "\r\n"]),
            size in 1_usize..40,
            limit in 0_usize..600,
        ) {
            let mut stream = String::new();
            for (name, data) in &events {
                let lines = data.split('\n').map(|line| format!("data: {line}"));
                let ending = [format!("event:{name}"), ":".into(), String::new()];
                stream.extend(lines.chain(ending).map(|line| line + line_end));
            }
            let expected = events.into_iter().map(|(name, data)| {
                let fits = SizeLimit::new(limit).check("a message from the stream", data.len());
                Event { name, data: fits.map(|()| data.into()), replaces_page: false, build: None }
            });
            let parsed = parse(limit, &mut stream.as_bytes().chunks(size));
            prop_assert_eq!(parsed, expected.collect::<Vec<_>>());
        }

        #[test]
        fn any_bytes_give_the_same_events_however_they_are_split(
            parts in prop::collection::vec(prop::sample::select(vec![
                &b"data"[..], b"id", b"retry", b":", b" ", b"\r", b"\n", b"\xff", b"9",
                BYTE_ORDER_MARK,
            ]), 0..80),
        ) {
            let bytes = parts.concat();
            let in_one_piece = parse(9, &mut [&bytes[..]].into_iter());
            prop_assert_eq!(parse(9, &mut bytes.chunks(1)), in_one_piece);
        }
    }
}

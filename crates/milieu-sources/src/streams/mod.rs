//! Sources whose server sends each change as it happens.

mod connection;
mod events;
mod messages;
mod sse;
mod websocket;

pub(crate) use connection::{unless_offline, until_online};
pub(crate) use events::EventStream;
pub use sse::Sse;
pub use websocket::WebSocket;

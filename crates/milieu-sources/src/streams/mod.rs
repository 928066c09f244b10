//! Sources whose server sends each change as it happens.

mod connection;
mod events;
mod messages;
mod sse;
mod websocket;

pub(crate) use events::EventStream;
pub use sse::Sse;
pub use websocket::WebSocket;

//! Sources whose server sends each change as it happens.

mod connection;
mod messages;
mod sse;
mod websocket;

pub use sse::Sse;
pub use websocket::WebSocket;

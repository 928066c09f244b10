//! Settings in the shapes that real projects have. Each is written anew, with names of its own.

mod bundler;
mod forum;
mod framework;
mod indexer;
mod newsletter;

//! Settings in the shapes that real projects have. Each is written anew, with names of its own.

mod bundler;
mod chat_server;
mod database;
mod forum;
mod framework;
mod indexer;
mod log_shipper;
mod name_server;
mod newsletter;
mod password_vault;
mod sign_in_server;
mod status_bar;
mod task_runner;
mod terminal;
mod window_manager;

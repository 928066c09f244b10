//! A load never hangs, never leaks and never lies about its state. Mocks listen on loopback.

#![allow(clippy::unwrap_used)]

mod cache;
mod deployment;
mod fairness;
mod flags;
mod http;
mod panics;
mod reports;
mod requests;
mod scopes;
mod services;
mod signing_in;
mod streams;
mod support;
mod validation;

//! The hooks, through which components read the environment. Each file holds one kind of hook.

mod async_value;
mod config;
mod flag;
mod latest_tasks;
mod select;
mod static_value;
mod status;
mod value;

pub use async_value::use_env_async;
pub use config::use_config;
pub use flag::use_flag;
pub use latest_tasks::{UseLatestTasks, use_latest_tasks};
pub use select::use_env_select;
pub use static_value::use_env_static;
pub use status::{use_env_status, use_new_build, use_source_status};
pub use value::{
    use_configuration, use_env_result, use_env_value, use_env_value_or, use_own_or_env,
};

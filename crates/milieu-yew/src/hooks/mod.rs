//! The hooks, one job a file.

mod async_value;
mod latest_tasks;
mod select;
mod static_value;
mod status;
mod value;

pub use async_value::use_env_async;
pub use latest_tasks::{UseLatestTasks, use_latest_tasks};
pub use select::use_env_select;
pub(crate) use select::{subscribe, use_select};
pub use static_value::use_env_static;
pub use status::{use_env_status, use_flag, use_source_status};
pub use value::{
    use_configuration, use_env_result, use_env_value, use_env_value_or, use_own_or_env,
};

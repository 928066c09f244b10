//! Recognizing the variables that Kubernetes sets for each Service of a namespace.
//!
//! For a Service named `app` they are `APP_SERVICE_HOST`, `APP_SERVICE_PORT`, `APP_PORT` and more
//! that start with those. The prefix `APP` would pick them all up.

use super::VariableSet;

impl VariableSet {
    /// Whether Kubernetes has set this variable to describe a Service, so that a prefix should
    /// leave it out. That takes the rest of such a set, so an operator's own `APP_PORT` is none.
    pub fn is_service_link(&self, name: &str) -> bool {
        name.match_indices('_').any(|(position, _)| {
            let (service, ending) = name.split_at(position);
            self.describes_service(name, ending) && self.has_links_of(service)
        })
    }

    /// `ending` is what follows the Service's name in the variable's `name`.
    fn describes_service(&self, name: &str, ending: &str) -> bool {
        match ending.splitn(5, '_').skip(1).collect::<Vec<_>>()[..] {
            ["SERVICE", "HOST"] | ["SERVICE", "PORT", ..] => true,
            // The operator's own variable of this name replaces that of Kubernetes.
            ["PORT"] => self.is_socket_url(name),
            ["PORT", number, "TCP" | "UDP" | "SCTP", ..] => number.parse::<u16>().is_ok(),
            _ => false,
        }
    }

    fn has_links_of(&self, service: &str) -> bool {
        let Ok(Some(port)) = self.get(&format!("{service}_SERVICE_PORT")) else {
            return false;
        };
        ["TCP", "UDP", "SCTP"]
            .iter()
            .any(|protocol| self.is_socket_url(&format!("{service}_PORT_{port}_{protocol}")))
    }

    fn is_socket_url(&self, name: &str) -> bool {
        let value = self.get(name).ok().flatten().unwrap_or_default();
        matches!(value.split_once("://"), Some(("tcp" | "udp" | "sctp", _)))
    }
}

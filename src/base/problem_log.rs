//! Logging a lasting problem once when it begins and once when it ends.

use super::text::printable;

#[derive(Default)]
pub struct ProblemLog {
    logged: Vec<String>,
}

impl ProblemLog {
    pub fn update(&mut self, problems: Vec<String>) {
        for begun in problems.iter().filter(|problem| !self.logged.contains(problem)) {
            tracing::error!("{}", printable(begun));
        }
        for ended in self.logged.iter().filter(|problem| !problems.contains(problem)) {
            let without_advice = ended.split(';').next().unwrap_or(ended);
            tracing::info!("this has passed: {}", printable(without_advice));
        }
        self.logged = problems;
    }
}

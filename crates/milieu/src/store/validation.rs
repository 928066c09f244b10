//! Deciding which proposed values come into force.
//!
//! A layer's proposal is refused if it brings a problem that the values in force do not have. Blame
//! thus falls on a layer by trying it, and never by what an error says. A refused proposal stays
//! with its layer, and is tried again at each later change.

use super::layer::{Content, Proposal};
use super::values::Values;
use crate::error::Error;
use crate::settings::Settings;

impl Values {
    /// The ways in which the values in force break the enforced checks.
    pub fn problems(&self, settings: &Settings) -> Vec<Error> {
        let mut problems = Vec::new();
        for enforced in self.checks() {
            problems.append(&mut enforced.check.problems(self, settings));
        }
        problems
    }

    pub fn has_proposals(&self) -> bool {
        self.layers().iter().any(|layer| layer.proposal.is_some())
    }

    /// Puts each proposal in force, or gives it the reason why it is refused.
    pub fn accept_what_fits(&mut self, settings: &Settings) {
        // All at once first. That is the usual case, and some proposals fit only together.
        let mut trial = self.clone();
        trial.accept_all();
        if trial.problems(settings).is_empty() {
            *self = trial;
            return;
        }
        // A proposal that is accepted may make room for one that was refused before it.
        while self.accept_one_by_one(settings) {}
    }

    pub fn accept_all(&mut self) {
        for layer in self.layers_mut() {
            layer.accept_proposal();
        }
    }

    /// Tries each proposal alone, lowest first. Returns whether any values came into force.
    fn accept_one_by_one(&mut self, settings: &Settings) -> bool {
        let mut has_accepted = false;
        for index in 0..self.layers().len() {
            let Some(proposal) = &self.layers()[index].proposal else {
                continue;
            };
            let mut proposal = Proposal::clone(proposal);
            match self.try_content(index, proposal.content.clone(), settings) {
                Ok(()) => {
                    has_accepted = true;
                    self.set_proposal(index, None);
                }
                Err(refusal) => {
                    if let Some(patch_alone) = proposal.patch_alone.take() {
                        has_accepted |= self.try_content(index, patch_alone, settings).is_ok();
                    }
                    if let Some(accept_part) = proposal.accept_part {
                        let in_force = self.layers()[index].tree().clone();
                        has_accepted |=
                            accept_part(in_force, &proposal.content.tree, &mut |tree| {
                                let mut content = proposal.content.clone();
                                content.tree = tree.clone();
                                self.try_content(index, content, settings).is_ok()
                            });
                    }
                    proposal.refusal = Some(refusal);
                    self.set_proposal(index, Some(proposal));
                }
            }
        }
        has_accepted
    }

    /// Puts `content` in force in the layer at `index`, unless that brings new problems.
    ///
    /// The values in force may have problems of their own: before a load is ready, and after a
    /// user's flags have been withdrawn. Those must not block every other change.
    fn try_content(
        &mut self,
        index: usize,
        content: Content,
        settings: &Settings,
    ) -> Result<(), Error> {
        let mut trial = self.clone();
        trial.layers_mut()[index].content = content;

        let mut problems = trial.problems(settings);
        if !problems.is_empty() {
            let old_problems = self.problems(settings);
            problems.retain(|problem| !old_problems.contains(problem));
        }
        if !problems.is_empty() {
            return Err(Error::invalid(problems));
        }
        *self = trial;
        Ok(())
    }
}

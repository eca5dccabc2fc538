//! The place of each parameter among those of SS3.

use crate::formats::ss3::Slot;

/// The vectors in which SS3 keeps its parameters, in the order of `ss3.par`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group {
    Biology,
    Recruitment,
    RecruitmentCycle,
    RecruitmentDeviations,
    InitialFishing,
    FishingMortality,
    Catchability,
    Selectivity,
    Tags,
    Deviations,
}

/// Every parameter so far, by its group.
#[derive(Default)]
pub(super) struct Slots([Vec<Slot>; Group::Deviations as usize + 1]);

impl Slots {
    /// Adds a parameter and returns its label, which counts within its group in the order of the control file.
    pub fn add(&mut self, group: Group, titles: Vec<String>, values: Vec<f64>) -> String {
        let vector = [
            "MGparm",
            "SRparm",
            "recdev_cycle_parm",
            "",
            "init_F",
            "F_rate",
            "Q_parm",
            "selparm",
            "TG_parm",
            "parm_dev",
        ][group as usize];
        let label = format!("{vector}[{}]", self.0[group as usize].len() + 1);
        self.push(
            group,
            Slot { label: label.clone(), titles, values, is_setting: false, threshold: None, is_fixed: false },
        );
        label
    }

    /// Says that the parameter added last to a group has a negative phase.
    pub fn mark_fixed(&mut self, group: Group) {
        if let Some(slot) = self.0[group as usize].last_mut() {
            slot.is_fixed = true;
        }
    }

    pub fn push(&mut self, group: Group, slot: Slot) {
        self.0[group as usize].push(slot);
    }

    /// Replaces what the control file gave a single parameter.
    pub fn restate(&mut self, label: &str, value: f64, is_fixed: bool) {
        for slot in self.labelled(label) {
            slot.values = vec![value];
            slot.is_fixed = is_fixed;
        }
    }

    pub fn mark_setting(&mut self, label: &str) {
        for slot in self.labelled(label) {
            slot.is_setting = true;
        }
    }

    pub fn mark_threshold(&mut self, label: &str, threshold: f64) {
        for slot in self.labelled(label) {
            slot.threshold = Some(threshold);
        }
    }

    pub fn mark_unused(&mut self, label: &str) {
        for slot in self.labelled(label) {
            slot.is_fixed = false;
        }
    }

    fn labelled(&mut self, label: &str) -> impl Iterator<Item = &mut Slot> {
        self.0.iter_mut().flatten().filter(move |slot| slot.label == label)
    }

    pub fn in_order(self) -> Vec<Slot> {
        self.0.concat()
    }
}

//! SS3's numbers for the components of the objective, by which a lambda names the one that it weighs.

// These are by fleet.
pub(super) const INDEX: i32 = 1;
pub(super) const DISCARDS: i32 = 2;
pub(super) const BODY_SIZE: i32 = 3;
pub(super) const LENGTHS: i32 = 4;
pub(super) const AGES: i32 = 5;
pub(super) const SIZE_FREQUENCIES: i32 = 6;
pub(super) const SIZE_AT_AGE: i32 = 7;
pub(super) const CATCH: i32 = 8;
pub(super) const EQUILIBRIUM_CATCH: i32 = 9;

// These are by group of tags.
pub(super) const TAG_FLEETS: i32 = 15;
pub(super) const TAG_TOTALS: i32 = 16;

// These are for the whole model.
pub(super) const RECRUITMENT: i32 = 10;
pub(super) const PRIORS: i32 = 11;
pub(super) const DEVIATIONS: i32 = 12;
pub(super) const CRASH: i32 = 13;
pub(super) const MORPHS: i32 = 14;
pub(super) const BALLPARK: i32 = 17;
pub(super) const INITIAL_REGIME: i32 = 18;

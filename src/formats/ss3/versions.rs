//! Input that earlier versions of SS3 gave another meaning. It is read as 3.30.24.2 reads it, with a warning.

use crate::formats::admb::tokens::Tokens;
use crate::stock::Origin;

/// SS3 opens each file that it writes with this, and then the number of its release.
const SIGNATURE: &str = "#V3.30.";

/// The release of 3.30 whose results Baranov gives.
pub(super) const FOLLOWED_RELEASE: u32 = 24;

/// A change in what some input means.
pub(super) struct Change {
    /// The last release of 3.30 with the old meaning.
    last_release: u32,
    old_meaning: &'static str,
    /// How to keep that meaning.
    remedy: &'static str,
}

pub(super) const FISHERY_TIMING: Change = Change {
    last_release: 11,
    old_meaning: "took a fishery's observation in the first month of a season at that instant, and not over the season",
    remedy: "add 1000 to the month",
};

pub(super) const DEVIATION_PENALTY: Change = Change {
    last_release: 12,
    old_meaning: "counted the logarithm of the SD of a parameter's deviations",
    remedy: "add 10 to the deviation link",
};

/// The release that a file names on its first line, if it does.
pub(super) fn release(text: &str) -> Option<u32> {
    let rest = text.trim_start().strip_prefix(SIGNATURE)?;
    rest.split(|character: char| !character.is_ascii_digit()).next()?.parse().ok()
}

impl Change {
    /// Warns if the file was written under the old meaning.
    pub fn warn(&self, tokens: &mut Tokens, origin: &Origin) {
        let Self { last_release, old_meaning, remedy } = self;
        if let Some(release) = release(tokens.text()).filter(|release| release <= last_release) {
            let message = format!(
                "the file is from SS3 3.30.{release}, which {old_meaning}. It is read as later versions read it; for \
                 the old results, {remedy}"
            );
            tokens.warn(origin, message);
        }
    }
}

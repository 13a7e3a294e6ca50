//! What versions 0.1.0 and 0.1.1 have released, and tubeflow itself does not use.

use tubeflow_events::TextRules;
use tubeflow_events::internal::TextRules as _;

use crate::VERSION;
use crate::internal::Rules;

pub const RULES: TextRules = TextRules {
    version: VERSION,
    derive: |title, description, tags| {
        let (wording, search) = Rules.derive(title, description, tags);
        ((&wording).into(), search)
    },
};

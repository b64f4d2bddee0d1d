//! Other systems, and tight surroundings.

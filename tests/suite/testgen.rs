//! Generating, fuzzing and shrinking.

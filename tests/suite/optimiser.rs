//! Dataflow and optimisation.

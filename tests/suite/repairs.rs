//! The repair of syntax errors.

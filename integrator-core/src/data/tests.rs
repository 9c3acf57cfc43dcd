//! Tabulated data.

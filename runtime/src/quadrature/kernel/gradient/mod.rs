//! Derivatives of an integral in its limits and its parameters, each on a proved bound.
//!
//! That in a limit is the integrand there (`point`). That in a parameter is the integral of the
//! integrand's own derivative, and a term for each jump or singular point that moves with the
//! parameter (`leibniz`). Such points are zeros of *guards*: `search` narrows them, and `locate`
//! finds each exactly, with its velocity.
//!
//! Before all that, the calls in `shared` try one program that has all the results (`bundle`), on
//! panels (`together`) or on bins (`strip`).

pub mod bundle;
pub mod entries;
mod leibniz;
mod locate;
mod point;
mod search;
pub mod shared;
pub(super) mod strip;
pub mod system;
pub(super) mod together;

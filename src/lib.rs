//! Compile an integrand f(x) into a fast, accurate definite integral F(a, b).

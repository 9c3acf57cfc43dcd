use fpint::integrate;

integrate! {
    fn unknown(x) = 1 / (x^2 + q);
    fn syntax(x) = 1 / (x^2 + * 3);
    fn ambiguous(x) = 1 / 2x;
    fn zero(x) = x / (2 - 2);
    fn unfinished(x) = x +;
    fn huge(x) = x + 9^9^9^9;
    #[fpint(form = "closed")]
    fn irrational(x) = 1 + exp(x);
    fn quoted(x) = "x² + y";
}

// No use of what could not be generated adds an error.
fn main() {
    let f = integrate!(|x; p| p * sine(x));
    let _: f64 = f(0.0, 1.0, 2.0) + unknown(0.0, 1.0) + syntax::checked(0.0, 1.0).error;
    zero::bins(&[0.0, 1.0], &mut [quoted::inverse(0.0, 1.0)]);
}

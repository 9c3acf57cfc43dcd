use fpint::integrate;

integrate! {
    #[fpint(from = "closed")]
    fn option(x) = x;
    #[fpint(form = "open")]
    fn form(x) = x;
    #[fpint(domain = "1..0")]
    fn domain(x) = x;
    #[fpint(domain = 0..1)]
    fn unquoted(x) = x;
    fn comma(x, p) = p * x;
    fn typed(x; p: f64, q) = p * x + q;
    fn twice(x; p, p) = p * x;
    fn body(x) { x }
}

integrate! { fn core(x) = x; }

fn main() {
    let _: f64 = option(0.0, 1.0) + comma(0.0, 1.0, 2.0) + typed(0.0, 1.0, 2.0, 3.0);
    let _: f64 = integrate!(|x|)(0.0, 1.0);
    let _: f64 = integrate!(1 / x)(0.0, 1.0);
}

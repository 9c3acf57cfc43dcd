use proptest::prelude::*;

use super::{Condition, Logic};
use crate::Integrand;
use crate::algebra::multivariate::work;
use crate::symbolic::read::Reader;
use crate::symbolic::spell::Speller;
use crate::symbolic::statement::Statement;
use crate::syntax::Scope;

/// The condition in `text`, and the facts about its atoms.
fn read(logic: &Logic, text: &str) -> (Condition, Condition) {
    work::start();
    let params = ["a", "b", "c"];
    let mut reader = Reader::new(logic, &Integrand::parse_with("x", None, &params).unwrap(), &[]);
    let condition = reader.assumption(text, &Scope { params: &params, ..Scope::default() });
    (condition.unwrap(), reader.facts)
}

fn possible(text: &str) -> bool {
    let logic = Logic::default();
    let (condition, facts) = read(&logic, text);
    logic.possible(condition & facts).unwrap()
}

#[test]
fn conditions_in_one_symbol_are_decided() {
    for (text, expected) in [
        ("a^2 = 2, a > 1.414213562373095", true),
        ("a^2 = 2, a > 1.414213562373096", false),
        ("a^5 + a + 3 = 0, a^2 < 1.28", false),
        ("a^5 + a + 3 = 0, a^2 < 1.29", true),
        ("a^4 - a + 1 <= 0", false),
        ("(a^2 - 2)^2 <= 0, a^3 > 0", true),
        ("0 < a < 1e-300, a^2 != 1e-700", true),
        ("a^2 > pi, 0 < a < 1.77", false),
        ("a >= sqrt(2), a^2 <= 2", true),
        ("a > sqrt(2), a^2 <= 2", false),
        ("sqrt(a) > 2, a <= 4", false),
        ("exp(a) <= 0 or log(a) > 0 and a < 1", false),
    ] {
        assert_eq!(possible(text), expected, "{text}");
    }
}

#[test]
fn linear_conditions_are_decided() {
    for (text, expected) in [
        ("a < b < c < a", false),
        ("a <= b <= c <= a", true),
        ("a <= b <= c <= a, a != c", false),
        ("a <= b <= c <= a, a + b != c", true),
        ("a + b > 2, a - b > 0, a <= 1", false),
        ("(a - b)*(a - c) < 0, b < c, (a <= b or a >= c)", false),
        ("a + b > pi, a < 1, b < 2.14", false),
        ("a + b > pi, a < 1, b < 2.15", true),
    ] {
        assert_eq!(possible(text), expected, "{text}");
    }
}

#[test]
fn plain_contradictions_of_higher_degree_are_found() {
    for text in ["a^2 + b^2 < 0", "a > 1, c < 0, b^2 < 4*a*c", "a*b = 1, a > 2, b > 1"] {
        assert!(!possible(text), "{text}");
    }
}

#[test]
fn conditions_are_shortened() {
    for (text, given, expected) in [
        ("(a - 1)*(a - 2) > 0", "a > 3/2", "a > 2"),
        ("a^2*(a - 1)*(a + 1) < 0", "0 = 0", "a > -1 and a != 0 and a < 1"),
        ("a*b > 0, a > 0, c != 0", "c > 1", "a > 0 and b > 0"),
        ("a > b and c > 0 or a = b and c > 0", "0 = 0", "c > 0 and a >= b"),
    ] {
        let logic = Logic::default();
        let short = logic.simplify(&read(&logic, text).0, &read(&logic, given).0).unwrap();
        let statement = Statement::new(&short, &logic, &Speller::new(&logic.symbols, 9)).unwrap();
        assert_eq!(statement.print(Default::default()), expected);
    }
}

proptest! {
    #![proptest_config(crate::seeded(150))]

    #[test]
    fn a_condition_that_holds_somewhere_is_never_refuted(
        point in [-2..3, -2..3, -2..3],
        tests in prop::collection::vec(([-1..2, -1..2, -1..2, -1..2, -1..2], 0..2, 0..3_usize), 2..6),
    ) {
        let [a, b, c]: [i32; 3] = point;
        let comparison = |&(k, gap, choice): &([i32; 5], i32, usize)| {
            let value = k[0] * a + k[1] * b + k[2] * c + k[3] * a * b + k[4] * c * c;
            let relation = [["=", "<=", ">="], ["<", "<=", "!="]][gap as usize][choice];
            let [p, q, r, s, t] = k;
            format!("({p})*a + ({q})*b + ({r})*c + ({s})*a*b + ({t})*c^2 {relation} {}", value + gap)
        };
        let text = tests.iter().map(comparison).collect::<Vec<_>>().join(", ");
        prop_assert!(possible(&text), "{}", text);
    }
}

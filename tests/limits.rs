//! The page of limits states every limit in the code, with its value; and they hold. The macro's
//! refusals are in `tests/mistakes/limits.rs`.

use std::fs;

use fpint::build::{Builder, ErrorKind};

#[test]
fn the_docs_list_every_limit() {
    let read =
        |path: &str| fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let (code, page) =
        (read("integrator-core/src/limits.rs"), read("docs/limits.md").replace(',', ""));
    let constants: Vec<&str> =
        code.lines().filter_map(|line| line.strip_prefix("pub const ")).collect();
    assert_eq!(constants.len(), page.matches("\n| `").count());
    for constant in constants {
        let (name, rest) = constant.split_once(':').unwrap();
        let text = rest.split_once("= ").unwrap().1.replace(['_', ';'], "");
        let value = match text.strip_prefix("1 << ") {
            Some(shift) => 1 << shift.parse::<u32>().unwrap(),
            None => text.parse::<u64>().unwrap(),
        };
        assert!(page.contains(&format!("| `{name}` | {value} |")), "{name} is {value}");
    }
}

#[test]
fn the_library_refuses_what_is_past_a_limit() {
    let brackets = format!("{}x{}", "(".repeat(20_000), ")".repeat(20_000));
    let texts = ["9^9^9^9", "1e999999999999", "x^99999999", "((x+1)^1000+1)^1000", &brackets];
    for builder in
        texts.map(Builder::new).into_iter().chain([Builder::new("x*sin(x)").domain("0..1e6")])
    {
        assert_eq!(builder.generate().err().unwrap().kind(), ErrorKind::Limit);
    }
}

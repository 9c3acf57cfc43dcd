//! The page of limits states every limit in the code, with its value.

use std::fs;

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

//! Data flows one way: the top-level modules of the two large crates import no circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type Imports = BTreeMap<String, BTreeSet<String>>;

/// The text of a file or of all beneath a folder, without comments and tests. `depth` is how many
/// modules down it lies.
fn code(path: &Path, depth: usize) -> String {
    if path.file_stem().is_some_and(|stem| stem == "tests") {
        return String::new();
    }
    if let Ok(entries) = fs::read_dir(path) {
        let below = |path: &Path| code(path, depth + usize::from(!path.ends_with("mod.rs")));
        return entries.map(|entry| below(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    let text: String = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    text.replace(&format!("use {}", "super::".repeat(depth)), "use crate::")
}

/// The first name of each path in the tree of imports that `text` starts with.
fn heads(text: &str) -> Vec<&str> {
    let name = |from: usize| {
        let mut words = text[from..].trim_start().split(|c: char| !c.is_alphanumeric() && c != '_');
        words.next().unwrap()
    };
    let (mut depth, mut names) = (0, vec![name(0)]);
    for (at, c) in text.char_indices() {
        depth += i32::from(c == '{') - i32::from(c == '}');
        match (depth, c) {
            (..=0, _) => break,
            (1, '{' | ',') => names.push(name(at + 1)),
            _ => {}
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

fn imports(source: &Path) -> Imports {
    // What the crate's root re-exports belongs to the module that it comes from.
    let root = code(&source.join("lib.rs"), 1);
    let exports = root.split(';').filter_map(|line| line.split_once("use ")?.1.split_once("::"));
    let homes: BTreeMap<&str, &str> =
        exports.flat_map(|(home, rest)| heads(rest).into_iter().map(move |n| (n, home))).collect();
    let paths = fs::read_dir(source).unwrap().map(|entry| entry.unwrap().path());
    let module = |path: std::path::PathBuf| {
        let (name, text) = (path.file_stem().unwrap().to_str().unwrap(), code(&path, 1));
        let used = text.split("crate::").skip(1).flat_map(heads);
        let used = used.map(|n| *homes.get(n).unwrap_or(&n)).filter(|n| *n != name);
        (name.to_owned(), used.map(String::from).collect())
    };
    paths.filter(|path| !path.ends_with("lib.rs")).map(module).collect()
}

/// What is left once every module that imports none of those left is taken away.
fn tangle(mut imports: Imports) -> Imports {
    while let Some((lowest, _)) =
        imports.iter().find(|(_, used)| !used.iter().any(|name| imports.contains_key(name)))
    {
        imports.remove(&lowest.clone());
    }
    imports
}

#[test]
fn no_modules_import_each_other() {
    for (folder, low, high) in
        [("integrator-core", "error", "eval"), ("codegen", "forms", "builder")]
    {
        let mut imports = imports(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join("src"));
        assert_eq!(tangle(imports.clone()), Imports::new(), "a circle in {folder}");
        imports.get_mut(low).unwrap().insert(high.into());
        assert!(tangle(imports).contains_key(low), "a circle in {folder} would go unseen");
    }
}

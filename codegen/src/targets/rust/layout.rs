//! Tokens as a file to read. prettyplease lays out the code, but gives each number of an array a
//! line of its own and parts no items; a pass over its lines mends both.

use proc_macro2::TokenStream;

/// Columns that a line of data may fill.
const WIDTH: usize = 100;

/// Columns that an element of an array may take, to stay on one line.
const ELEMENT_WIDTH: usize = 128;

pub(super) fn file(items: TokenStream) -> syn::Result<String> {
    Ok(compact(&prettyplease::unparse(&syn::parse2(items)?)))
}

/// A bracket that a line left open.
struct Open {
    /// The index of that line.
    line: usize,
    /// Whether this is an array, or lies in one.
    in_array: bool,
    is_module: bool,
}

fn compact(text: &str) -> String {
    let (mut lines, mut open) = (Vec::<String>::new(), Vec::<Open>::new());
    for line in text.lines() {
        let code = line.trim_start();
        if code.starts_with([']', ')', '}']) {
            let first = open.pop().map_or(0, |bracket| bracket.line);
            if open.last().is_some_and(|outer| outer.in_array)
                && let Some(element) = on_one_line(&lines[first..], code)
            {
                lines.truncate(first);
                lines.push(element);
                continue;
            }
        }
        let in_array = open.last().is_some_and(|outer| outer.in_array);
        let among_items = open.last().is_none_or(|outer| outer.is_module);
        match lines.last_mut() {
            Some(last) if in_array && can_join(last, line) => *last += &line[indent(line) - 1..],
            Some(last) if among_items && ends_item(last) && code != "}" => {
                lines.extend([String::new(), line.into()]);
            }
            _ => lines.push(line.into()),
        }
        if code.ends_with(['[', '(', '{']) && !is_comment(code) {
            open.push(Open {
                line: lines.len() - 1,
                in_array: in_array || code.ends_with('['),
                is_module: code.split(' ').any(|word| word == "mod"),
            });
        }
    }
    lines.join("\n") + "\n"
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with("//")
}

fn ends_item(line: &str) -> bool {
    line.ends_with([';', '}']) && !is_comment(line)
}

/// Whether `line` is whole elements of a list.
fn is_elements(line: &str) -> bool {
    line.ends_with(',') && !line.trim_start().starts_with([']', ')', '}']) && !is_comment(line)
}

fn can_join(last: &str, line: &str) -> bool {
    is_elements(last)
        && is_elements(line)
        && indent(last) == indent(line)
        && last.len() + 1 + line.trim_start().len() <= WIDTH
}

/// The lines of an element, up to its closing bracket, as one if they fit.
fn on_one_line(lines: &[String], closing: &str) -> Option<String> {
    let (opening, inside) = lines.split_first()?;
    if inside.len() > 2 || !closing.ends_with(',') {
        return None;
    }
    let inside: Vec<&str> = inside.iter().map(|line| line.trim_start()).collect();
    let gap = if opening.ends_with('{') { " " } else { "" };
    let line = format!("{opening}{gap}{}{gap}{closing}", inside.join(" ").strip_suffix(',')?);
    (line.len() <= ELEMENT_WIDTH && !inside.into_iter().any(is_comment)).then_some(line)
}

#[cfg(test)]
mod tests {
    use quote::quote;

    #[test]
    fn arrays_fill_their_lines_and_items_stand_apart() {
        let (third, numbers) = (1.0 / 3.0, (0..100).map(|n| f64::from(n) / 8.0));
        let items = quote! {
            /// Ends as an array starts: [
            const A: &[f64] = &[#(#numbers),*];
            mod inner {
                const B: &[Wide] = &[Wide::new(#third, #third, #third, #third), Wide::ZERO];
                fn f() { g(); h(); }
            }
        };
        let text = super::file(items.clone()).unwrap();
        let lines: Vec<&str> = text.lines().collect();
        assert!(lines.len() < 28 && lines.iter().all(|line| line.len() <= 128), "{text}");
        assert_eq!(lines.iter().filter(|line| line.is_empty()).count(), 2, "{text}");
        let bare = |text: &str| text.split_once("const").unwrap().1.replace([' ', '\n', ','], "");
        assert_eq!(bare(&text), bare(&items.to_string()));
    }
}

//! Prints a kernel that is written in Rust as C99 that is also C++, so that it is written once.
//!
//! Only what the roots reach is printed. The kernel keeps to this part of Rust, and anything else
//! panics here, which the tests would show:
//!
//! - `f64`, `bool`, `usize`, `u16` and `u64`; structs, enums without fields, arrays, references and
//!   slices, whose lengths are not read. Names are unique across the files.
//! - Functions, methods, operators on structs, and constants. Arguments have no side effects on one
//!   another, and only places are borrowed.
//! - `let`, with tuples only to name several values; `if`, `match` on an enum, `for` over a range,
//!   `while`, `break`, `continue` and `return`. A branch of an `if` that gives a value is one expression.
//! - `T::BLANK` and `Room::new()` start a variable whose contents do not matter, and leave it unset.
//! - `vectorised! { ... }` holds functions that are compiled for each width of vector.

mod expression;
mod items;
mod statement;
mod types;

use std::collections::{HashMap, HashSet};

use items::{Function, Items};
use types::Type;

/// What to print.
pub(crate) struct Selection<'a> {
    /// The functions that hand-written C calls.
    pub roots: &'a [&'a str],
    /// More source, whose functions take the place of those with their names.
    pub replacements: &'a str,
    /// Other values for some constants.
    pub sizes: &'a [(&'a str, usize)],
    /// For a `match` on this text, the variants that can occur.
    pub variants: &'a [(&'a str, &'a [String])],
}

pub(crate) fn print(sources: &[&str], selection: &Selection) -> String {
    let mut items = Items::parse(sources);
    items.functions.extend(Items::parse(&[selection.replacements]).functions);
    let mut printer = Printer {
        items: &items,
        selection,
        declarations: String::new(),
        definitions: String::new(),
        started: HashSet::new(),
        open: Vec::new(),
        scopes: Vec::new(),
        owner: None,
    };
    for root in selection.roots {
        printer.function(&items.functions[*root]);
    }
    printer.declarations + &printer.definitions
}

struct Printer<'a> {
    items: &'a Items,
    selection: &'a Selection<'a>,
    /// Constants and types, and then functions; each after what it uses.
    declarations: String,
    definitions: String,
    /// The C names that are printed or on their way, and the functions that are on their way.
    started: HashSet<String>,
    open: Vec<String>,
    /// The variables in sight, and the type that `self` has.
    scopes: Vec<HashMap<String, Typed>>,
    owner: Option<String>,
}

/// A C expression, or a name, with its type.
#[derive(Clone)]
struct Typed {
    text: String,
    kind: Type,
}

fn typed(text: impl Into<String>, kind: Type) -> Typed {
    Typed { text: text.into(), kind }
}

#[track_caller]
fn unsupported(part: impl quote::ToTokens) -> ! {
    panic!("the printer of C does not take `{}`", part.into_token_stream())
}

/// A variable's or a field's name, clear of the words of C and C++ and of common macros.
fn c_identifier(name: &impl ToString) -> String {
    const TAKEN: &str =
        "auto default far long near new register short signed small switch this unsigned";
    let name = name.to_string();
    if TAKEN.split(' ').any(|word| word == name) { name + "_" } else { name }
}

/// An item's documentation as a comment, in ASCII.
fn comment(attributes: &[syn::Attribute]) -> String {
    let line = |attribute: &syn::Attribute| match &attribute.meta.require_name_value().ok()?.value {
        syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) => Some(text.value()),
        _ => None,
    };
    let text = attributes.iter().filter_map(line).collect::<Vec<_>>().join("\n  ");
    let names =
        [("λ", "lambda"), ("Λ", "Lambda"), ("ρ", "rho"), ("±", "+-"), ("²", "^2"), ("*/", "* /")];
    let text = names.iter().fold(text, |text, (sign, name)| text.replace(sign, name));
    if text.is_empty() { text } else { format!("/*{text} */\n") }
}

impl Printer<'_> {
    /// Prints a function unless that is done, and gives its C name and the type of its result.
    fn function(&mut self, function: &Function) -> Typed {
        let name = format!("fpint_q_{}", function.name.replace("::", "_"));
        let outer = (std::mem::take(&mut self.scopes), self.owner.take());
        (self.scopes, self.owner) = (vec![HashMap::new()], function.owner.clone());
        let result = match &function.signature.output {
            syn::ReturnType::Default => Type::Unit,
            syn::ReturnType::Type(_, kind) => self.kind(kind),
        };
        let is_recursive = self.open.contains(&name) && self.started.insert(format!("{name};"));
        if is_recursive || self.started.insert(name.clone()) {
            let (parameters, arguments) = self.parameters(function);
            let storage = if function.is_inlined { "FPINT_INLINE" } else { "static FPINT_UNUSED" };
            let suffix = if function.is_vectorised { "_body" } else { "" };
            let head =
                format!("{storage} {}({parameters})", result.declare(&format!("{name}{suffix}")));
            let text = if is_recursive {
                format!("\n{head};\n")
            } else {
                self.open.push(name.clone());
                let body = self.block(&function.body, 1, result != Type::Unit);
                self.open.pop();
                format!("\n{}{head} {{\n{body}}}\n", comment(&function.attributes))
            };
            self.definitions += &text;
            if function.is_vectorised {
                self.definitions +=
                    &format!("FPINT_Q_VECTORISED({name}, ({parameters}), ({arguments}))\n");
            }
        }
        (self.scopes, self.owner) = outer;
        typed(name, result)
    }

    /// Declares a function's parameters, and lists them with their types and without.
    fn parameters(&mut self, function: &Function) -> (String, String) {
        let (mut declared, mut names) = (Vec::new(), Vec::new());
        for input in &function.signature.inputs {
            let (name, kind) = match input {
                syn::FnArg::Receiver(_) => ("self".into(), self.receiver(function)),
                syn::FnArg::Typed(input) => (statement::name_of(&input.pat), self.kind(&input.ty)),
            };
            let name = self.declare(&name, kind.clone());
            // Rust's rules make every such pointer the only way to what it writes.
            let restrict =
                if function.is_vectorised && kind.is_pointer() { "FPINT_Q_RESTRICT " } else { "" };
            declared.push(kind.declare(&format!("{restrict}{name}")));
            names.push(name);
        }
        (declared.join(", "), names.join(", "))
    }

    /// Brings a variable into sight, under a name that hides no other.
    fn declare(&mut self, name: &str, kind: Type) -> String {
        let mut text = c_identifier(&name);
        while self.scopes.iter().flat_map(HashMap::values).any(|variable| variable.text == text) {
            text.push('2');
        }
        let scope = self.scopes.last_mut().expect("a function has a scope");
        if let Some(hidden) = scope.insert(name.into(), typed(&text, kind)) {
            scope.insert(format!("hidden {}", hidden.text), hidden);
        }
        text
    }
}

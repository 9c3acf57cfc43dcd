//! Types and constants.

use syn::{Expr, GenericArgument, PathArguments};

use super::items::{Function, text_of};
use super::{Printer, Typed, c_identifier, comment, typed, unsupported};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Type {
    Unit,
    Double,
    /// By its C name. Truth values and enums are `int`.
    Integer(&'static str),
    Struct(String),
    Array(Box<Type>, String),
    /// To one item, or to the first of a slice; and whether it may write.
    Reference(Box<Type>, bool),
    Slice(Box<Type>, bool),
}

pub(super) const TRUTH: Type = Type::Integer("int");
pub(super) const SIZE: Type = Type::Integer("size_t");
pub(super) const BITS: Type = Type::Integer("uint64_t");

impl Type {
    pub fn is_pointer(&self) -> bool {
        matches!(self, Type::Reference(..) | Type::Slice(..))
    }

    /// The declaration of `name` with this type.
    pub fn declare(&self, name: &str) -> String {
        match self {
            Type::Unit => format!("void {name}"),
            Type::Double => format!("double {name}"),
            Type::Integer(kind) => format!("{kind} {name}"),
            Type::Struct(kind) => format!("fpint_q_{kind} {name}"),
            Type::Array(item, length) => item.declare(&format!("{name}[{length}]")),
            Type::Reference(item, writes) | Type::Slice(item, writes) => {
                format!(
                    "{}{}",
                    if *writes { "" } else { "const " },
                    item.declare(&format!("*{name}"))
                )
            }
        }
    }

    /// The type of a borrow of this.
    pub fn borrowed(self, writes: bool) -> Type {
        match self {
            Type::Array(item, _) | Type::Slice(item, _) => Type::Slice(item, writes),
            item => Type::Reference(Box::new(item), writes),
        }
    }
}

/// `NotReal` as `NOT_REAL`.
fn shouted(name: &str) -> String {
    let mut text = String::new();
    for (previous, c) in std::iter::once('_').chain(name.chars()).zip(name.chars()) {
        if c.is_uppercase() && previous.is_lowercase() {
            text.push('_');
        }
        text.push(c.to_ascii_uppercase());
    }
    text
}

impl Printer<'_> {
    pub(super) fn kind(&mut self, kind: &syn::Type) -> Type {
        match kind {
            syn::Type::Reference(to) => self.kind(&to.elem).borrowed(to.mutability.is_some()),
            syn::Type::Slice(of) => Type::Array(Box::new(self.kind(&of.elem)), String::new()),
            syn::Type::Array(of) => {
                Type::Array(Box::new(self.kind(&of.elem)), self.expression(&of.len).text)
            }
            syn::Type::Path(path) => {
                let last = path.path.segments.last().expect("a path has a name");
                match &last.arguments {
                    PathArguments::AngleBracketed(list) if last.ident == "Room" => {
                        let GenericArgument::Type(item) = &list.args[0] else { unsupported(kind) };
                        let length = self.constant(&text_of(&list.args[1])).text;
                        Type::Array(Box::new(self.kind(item)), length)
                    }
                    _ => self.named(&last.ident.to_string()),
                }
            }
            _ => unsupported(kind),
        }
    }

    pub(super) fn receiver(&mut self, function: &Function) -> Type {
        let owner = self.named(function.owner.as_deref().expect("a method has an owner"));
        match text_of(&function.signature.inputs[0]).as_str() {
            "self" => owner,
            text => owner.borrowed(text == "&mutself"),
        }
    }

    /// The type with this name, which is printed unless that is done.
    pub(super) fn named(&mut self, name: &str) -> Type {
        match name {
            "f64" => return Type::Double,
            "usize" => return SIZE,
            "u64" => return BITS,
            "u16" => return Type::Integer("uint16_t"),
            "bool" | "Status" => return TRUTH,
            _ => {}
        }
        let is_new = self.started.insert(format!("type {name}"));
        if let Some(item) = self.items.enums.get(name) {
            if is_new {
                let variants =
                    item.variants.iter().map(|v| format!("  {}", self.variant(name, &v.ident)));
                let list = variants.collect::<Vec<_>>().join(",\n");
                self.declarations += &format!("\n{}enum {{\n{list}\n}};\n", comment(&item.attrs));
            }
            return TRUTH;
        }
        if is_new {
            self.define_struct(name);
        }
        Type::Struct(name.into())
    }

    pub(super) fn variant(&self, owner: &str, name: &impl ToString) -> String {
        let prefix =
            if owner == "Status" { String::new() } else { format!("Q_{}_", shouted(owner)) };
        format!("FPINT_{prefix}{}", shouted(&name.to_string()))
    }

    pub(super) fn fields(&mut self, name: &str) -> Vec<(String, Type)> {
        let fields = &self.items.structs.get(name).unwrap_or_else(|| unsupported(name)).fields;
        fields.iter().map(|field| (text_of(&field.ident), self.kind(&field.ty))).collect()
    }

    /// The struct, and a function that makes one, since C and C++ differ on literals.
    fn define_struct(&mut self, name: &str) {
        let (item, fields) = (&self.items.structs[name], self.fields(name));
        let declared: Vec<_> =
            fields.iter().map(|(name, kind)| kind.declare(&c_identifier(name))).collect();
        let member = |(field, declared): (&syn::Field, &String)| {
            comment(&field.attrs)
                .lines()
                .chain([&*format!("{declared};")])
                .map(|line| format!("  {line}\n"))
                .collect::<String>()
        };
        let members: String = item.fields.iter().zip(&declared).map(member).collect();
        let is_aligned =
            item.attrs.iter().any(|attribute| text_of(&attribute.meta) == "repr(align(64))");
        let aligned = if is_aligned { "FPINT_ALIGNED(64) " } else { "" };
        let about = comment(&item.attrs);
        self.declarations +=
            &format!("\n{about}typedef struct {aligned}{{\n{members}}} fpint_q_{name};\n");
        if !fields.iter().any(|field| matches!(field.1, Type::Array(..))) {
            let names: Vec<_> = fields.iter().map(|field| c_identifier(&field.0)).collect();
            self.declarations += &format!(
                "FPINT_INLINE fpint_q_{name} fpint_q_{name}_of({}) {{\n  \
                 const fpint_q_{name} made = {{{}}};\n  return made;\n}}\n",
                declared.join(", "),
                names.join(", ")
            );
        }
    }

    /// The constant with this name, which is printed unless that is done.
    pub(super) fn constant(&mut self, name: &str) -> Typed {
        let constant = self.items.constants.get(name).unwrap_or_else(|| unsupported(name));
        let (text, kind) = (
            format!("FPINT_Q_{}", name.replace("::", "_").to_uppercase()),
            self.kind(&constant.kind),
        );
        if self.started.insert(text.clone()) {
            let chosen = self.selection.sizes.iter().find(|size| size.0 == name);
            let value =
                chosen.map_or_else(|| self.initialiser(&constant.value), |size| size.1.to_string());
            let definition = match kind {
                Type::Struct(_) | Type::Array(..) => {
                    format!("static const {} = {value};", kind.declare(&text))
                }
                _ => format!("#define {text} {value}"),
            };
            self.declarations += &format!("\n{}{definition}\n", comment(&constant.attributes));
        }
        typed(text, kind)
    }

    /// A value as an initialiser, in which C allows no call and no other struct.
    pub(super) fn initialiser(&mut self, value: &Expr) -> String {
        match value {
            Expr::Array(list) => {
                let items = list.elems.iter().map(|item| self.initialiser(item));
                format!("{{\n{}}}", crate::targets::literal::lines(items, 2))
            }
            Expr::Repeat(zeros) if text_of(&zeros.expr) == "0.0" => "{0}".into(),
            Expr::Struct(record) => {
                let values = self.field_values(record).into_iter();
                let values = values.map(|value| self.initialiser(&value)).collect::<Vec<_>>();
                format!("{{{}}}", values.join(", "))
            }
            Expr::Path(path) => match self.items.constants.get(&text_of(path)) {
                Some(constant) if matches!(constant.value, Expr::Struct(_)) => {
                    self.initialiser(&constant.value)
                }
                _ => self.expression(value).text,
            },
            _ => self.expression(value).text,
        }
    }
}

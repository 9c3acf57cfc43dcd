//! The items of a kernel's files, by name.

use std::collections::HashMap;

use quote::ToTokens;
use syn::{Attribute, Block, ImplItem, Item, ItemEnum, ItemStruct, Signature};

pub(super) struct Function {
    /// `name`, `Type::name`, or for an operator on two kinds `Type::name_f64`.
    pub name: String,
    pub owner: Option<String>,
    pub attributes: Vec<Attribute>,
    pub signature: Signature,
    pub body: Block,
    pub is_inlined: bool,
    pub is_vectorised: bool,
}

pub(super) struct Constant {
    pub attributes: Vec<Attribute>,
    pub kind: syn::Type,
    pub value: syn::Expr,
}

#[derive(Default)]
pub(super) struct Items {
    pub functions: HashMap<String, Function>,
    pub constants: HashMap<String, Constant>,
    pub structs: HashMap<String, ItemStruct>,
    pub enums: HashMap<String, ItemEnum>,
}

/// Tokens as text, with no spaces.
pub(super) fn text_of(part: &impl ToTokens) -> String {
    part.to_token_stream().to_string().replace(' ', "")
}

fn insert<T>(table: &mut HashMap<String, T>, name: String, item: T) {
    assert!(table.insert(name.clone(), item).is_none(), "two items of a kernel are named {name}");
}

impl Items {
    pub fn parse(sources: &[&str]) -> Items {
        let mut items = Items::default();
        for source in sources {
            let file = syn::parse_file(source).expect("a kernel is Rust");
            file.items.into_iter().for_each(|item| items.add(item, false));
        }
        items
    }

    fn add(&mut self, item: Item, is_vectorised: bool) {
        match item {
            Item::Fn(f) => {
                let name = f.sig.ident.to_string();
                self.add_function(name, None, (f.attrs, f.sig, *f.block), is_vectorised);
            }
            Item::Const(c) => {
                let constant = Constant { attributes: c.attrs, kind: *c.ty, value: *c.expr };
                insert(&mut self.constants, c.ident.to_string(), constant);
            }
            Item::Struct(s) => insert(&mut self.structs, s.ident.to_string(), s),
            Item::Enum(e) => insert(&mut self.enums, e.ident.to_string(), e),
            Item::Macro(m) if m.mac.path.is_ident("vectorised") => {
                let inner: syn::File = syn::parse2(m.mac.tokens).expect("it holds functions");
                inner.items.into_iter().for_each(|item| self.add(item, true));
            }
            Item::Impl(block) => {
                let owner = text_of(&block.self_ty).replace("<'_>", "");
                let operator = block.trait_.as_ref().map(|implemented| text_of(&implemented.0));
                let suffix =
                    if operator.is_some_and(|path| path.ends_with("<f64>")) { "_f64" } else { "" };
                block.items.into_iter().for_each(|item| self.add_member(item, &owner, suffix));
            }
            _ => {}
        }
    }

    fn add_member(&mut self, item: ImplItem, owner: &str, suffix: &str) {
        match item {
            ImplItem::Fn(f) => {
                let name = format!("{owner}::{}{suffix}", f.sig.ident);
                self.add_function(name, Some(owner.into()), (f.attrs, f.sig, f.block), false);
            }
            ImplItem::Const(c) => {
                let constant = Constant { attributes: c.attrs, kind: c.ty, value: c.expr };
                insert(&mut self.constants, format!("{owner}::{}", c.ident), constant);
            }
            _ => {}
        }
    }

    fn add_function(
        &mut self,
        name: String,
        owner: Option<String>,
        (attributes, signature, body): (Vec<Attribute>, Signature, Block),
        is_vectorised: bool,
    ) {
        let is_inlined =
            is_vectorised || attributes.iter().any(|a| text_of(&a.meta) == "inline(always)");
        let function = Function {
            name: name.clone(),
            owner,
            attributes,
            signature,
            body,
            is_inlined,
            is_vectorised,
        };
        insert(&mut self.functions, name, function);
    }
}

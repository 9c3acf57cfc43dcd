//! Expressions. Every compound one is printed in brackets, so precedence never matters.

use syn::{BinOp, Expr, ExprBinary, ExprMethodCall, ExprStruct, Lit, Stmt, UnOp, parse_quote};

use super::items::text_of;
use super::types::{BITS, SIZE, TRUTH, Type};
use super::{Printer, Typed, c_identifier, typed, unsupported};
use crate::targets::literal;

/// The constants of `f64` that kernels name.
fn standard_constant(path: &str) -> Option<String> {
    use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, LOG2_E, PI, SQRT_2};
    let value = match path.strip_prefix("f64::").or(path.strip_prefix("core::f64::consts::"))? {
        "MAX" => return Some("DBL_MAX".into()),
        "MIN_POSITIVE" => return Some("DBL_MIN".into()),
        "EPSILON" => return Some("DBL_EPSILON".into()),
        "INFINITY" => f64::INFINITY,
        "NEG_INFINITY" => return Some("(-FPINT_INF)".into()),
        "NAN" => f64::NAN,
        "PI" => PI,
        "LN_2" => LN_2,
        "LOG2_E" => LOG2_E,
        "SQRT_2" => SQRT_2,
        "FRAC_2_SQRT_PI" => FRAC_2_SQRT_PI,
        _ => return None,
    };
    Some(literal::c(value))
}

/// `text` without the brackets round the whole of it.
pub(super) fn bare(text: &str) -> &str {
    let mut depth = 0;
    let closes_early = text.chars().take(text.len().saturating_sub(1)).any(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    });
    if text.starts_with('(') && !closes_early { &text[1..text.len() - 1] } else { text }
}

fn call(name: &str, arguments: &[Typed], kind: Type) -> Typed {
    let arguments: Vec<_> = arguments.iter().map(|argument| bare(&argument.text)).collect();
    typed(format!("{name}({})", arguments.join(", ")), kind)
}

impl Typed {
    /// What it points to, if it is a reference.
    fn followed(self) -> Typed {
        match self.kind {
            Type::Reference(item, _) => typed(format!("(*{})", self.text), *item),
            _ => self,
        }
    }

    fn borrowed(self, writes: bool) -> Typed {
        let text = match self.kind {
            Type::Array(..) | Type::Slice(..) => self.text,
            Type::Reference(..) => return self,
            _ => format!("(&{})", self.text),
        };
        typed(text, self.kind.borrowed(writes))
    }
}

impl Printer<'_> {
    pub(super) fn expression(&mut self, expr: &Expr) -> Typed {
        match expr {
            Expr::Lit(value) => match &value.lit {
                Lit::Float(x) => typed(x.base10_digits(), Type::Double),
                Lit::Int(n) => typed(n.base10_digits(), SIZE),
                Lit::Bool(truth) => typed(u8::from(truth.value).to_string(), TRUTH),
                _ => unsupported(expr),
            },
            Expr::Path(path) => self.path(&text_of(path)),
            Expr::Paren(inner) => self.expression(&inner.expr),
            Expr::Unary(unary) => {
                let operand = self.expression(&unary.expr);
                match (&unary.op, &operand.kind) {
                    (UnOp::Deref(_), _) => operand.followed(),
                    (UnOp::Neg(_), Type::Struct(owner)) => {
                        self.invoke(&format!("{owner}::neg"), vec![operand.clone()])
                    }
                    (op, _) => typed(format!("({}{})", text_of(op), operand.text), operand.kind),
                }
            }
            Expr::Binary(binary) => self.binary(binary),
            Expr::Assign(assign) => {
                let (place, value) =
                    (self.expression(&assign.left), self.expression(&assign.right));
                typed(format!("{} = {}", bare(&place.text), bare(&value.text)), Type::Unit)
            }
            Expr::Cast(cast) => {
                let (value, kind) = (self.expression(&cast.expr), self.kind(&cast.ty));
                typed(format!("(({}){})", kind.declare("").trim_end(), value.text), kind)
            }
            Expr::Reference(borrow) => {
                self.expression(&borrow.expr).borrowed(borrow.mutability.is_some())
            }
            Expr::Field(access) => self.field(&access.base, &text_of(&access.member)),
            Expr::Index(index) => self.index(&index.expr, &index.index),
            Expr::Call(called) => {
                let arguments =
                    called.args.iter().map(|argument| self.expression(argument)).collect();
                self.invoke(&text_of(&called.func), arguments)
            }
            Expr::MethodCall(called) => self.method(called),
            Expr::Struct(record) => {
                let kind = self.named(&text_of(&record.path));
                let values: Vec<_> =
                    self.field_values(record).iter().map(|value| self.expression(value)).collect();
                call(&format!("fpint_q_{}_of", text_of(&record.path)), &values, kind)
            }
            Expr::If(choice) => {
                let Some((_, otherwise)) = &choice.else_branch else { unsupported(expr) };
                let (test, then) =
                    (self.expression(&choice.cond), self.only_expression(&choice.then_branch));
                let otherwise = self.expression(otherwise);
                typed(format!("({} ? {} : {})", test.text, then.text, otherwise.text), then.kind)
            }
            Expr::Block(block) => self.only_expression(&block.block),
            _ => unsupported(expr),
        }
    }

    fn only_expression(&mut self, block: &syn::Block) -> Typed {
        let [Stmt::Expr(value, None)] = &block.stmts[..] else { unsupported(block) };
        self.expression(value)
    }

    fn path(&mut self, path: &str) -> Typed {
        if let Some(variable) = self.scopes.iter().rev().find_map(|scope| scope.get(path)) {
            return variable.clone();
        }
        if let Some(text) = standard_constant(path) {
            return typed(text, Type::Double);
        }
        match path.split_once("::") {
            Some((owner, name)) if owner == "Status" || self.items.enums.contains_key(owner) => {
                typed(self.variant(owner, &name), self.named(owner))
            }
            Some((module, name)) if module.starts_with(char::is_lowercase) => self.constant(name),
            _ => self.constant(path),
        }
    }

    fn binary(&mut self, binary: &ExprBinary) -> Typed {
        let (left, right) = (self.expression(&binary.left), self.expression(&binary.right));
        let op = text_of(&binary.op);
        if let Type::Struct(owner) = &left.kind {
            let name = match binary.op {
                BinOp::Add(_) => "add",
                BinOp::Sub(_) => "sub",
                BinOp::Mul(_) => "mul",
                BinOp::Div(_) => "div",
                _ => unsupported(binary),
            };
            let suffix = if right.kind == Type::Double { "_f64" } else { "" };
            return self.invoke(&format!("{owner}::{name}{suffix}"), vec![left.clone(), right]);
        }
        match op.as_str() {
            "==" | "!=" | "<" | "<=" | ">" | ">=" => {
                typed(format!("({} {op} {})", left.text, right.text), TRUTH)
            }
            "<<" => typed(format!("((uint64_t){} << {})", left.text, right.text), BITS),
            _ if op.ends_with('=') => {
                typed(format!("{} {op} {}", left.text, bare(&right.text)), Type::Unit)
            }
            _ => typed(format!("({} {op} {})", left.text, right.text), left.kind),
        }
    }

    fn field(&mut self, base: &Expr, name: &str) -> Typed {
        let base = self.expression(base);
        let (owner, arrow) = match &base.kind {
            Type::Reference(item, _) => (&**item, "->"),
            kind => (kind, "."),
        };
        let Type::Struct(owner) = owner else { unsupported(name) };
        let (_, kind) = self
            .fields(owner)
            .into_iter()
            .find(|field| field.0 == name)
            .expect("Rust has checked it");
        typed(format!("{}{arrow}{}", base.text, c_identifier(&name)), kind)
    }

    fn index(&mut self, list: &Expr, index: &Expr) -> Typed {
        let list = self.expression(list);
        let (Type::Array(item, _) | Type::Slice(item, _)) = list.kind else { unsupported(index) };
        match index {
            Expr::Range(range) => {
                let start = range.start.as_ref().map(|start| self.expression(start).text);
                let text =
                    start.map_or(list.text.clone(), |start| format!("({} + {start})", list.text));
                typed(text, Type::Slice(item, false))
            }
            _ => typed(format!("{}[{}]", list.text, bare(&self.expression(index).text)), *item),
        }
    }

    /// The value of each field of a struct's literal, in the order of its definition.
    pub(super) fn field_values(&mut self, record: &ExprStruct) -> Vec<Expr> {
        let value = |(name, _): (String, Type)| {
            let given = record.fields.iter().find(|field| text_of(&field.member) == name);
            let (base, name) = (&record.rest, quote::format_ident!("{name}"));
            given.map_or_else(|| parse_quote!((#base).#name), |field| field.expr.clone())
        };
        self.fields(&text_of(&record.path)).into_iter().map(value).collect()
    }

    fn invoke(&mut self, path: &str, arguments: Vec<Typed>) -> Typed {
        let name = match path {
            "least" | "most" => return call(&format!("fpint_{path}"), &arguments, Type::Double),
            "sqrt" => return call(path, &arguments, Type::Double),
            "f64::from_bits" => return call("fpint_from_bits", &arguments, Type::Double),
            _ if path.starts_with(char::is_lowercase) => path.rsplit("::").next().unwrap_or(path),
            _ => path,
        };
        let function =
            self.function(self.items.functions.get(name).unwrap_or_else(|| unsupported(name)));
        call(&function.text, &arguments, function.kind)
    }

    fn method(&mut self, called: &ExprMethodCall) -> Typed {
        let (name, receiver) = (called.method.to_string(), self.expression(&called.receiver));
        let mut arguments: Vec<_> =
            called.args.iter().map(|argument| self.expression(argument)).collect();
        let value = receiver.clone().followed();
        if let Type::Struct(owner) = &value.kind {
            let path = format!("{owner}::{name}");
            let wanted = self
                .receiver(self.items.functions.get(&path).unwrap_or_else(|| unsupported(called)));
            arguments.insert(0, if wanted.is_pointer() { receiver.borrowed(true) } else { value });
            return self.invoke(&path, arguments);
        }
        arguments.insert(0, value);
        match name.as_str() {
            "abs" => call("fabs", &arguments, Type::Double),
            "copysign" => call("copysign", &arguments, Type::Double),
            "to_bits" => call("fpint_to_bits", &arguments, BITS),
            "is_nan" | "is_finite" => call(&format!("fpint_q_{name}"), &arguments, TRUTH),
            "min" | "max" if receiver.kind == SIZE => {
                call(&format!("fpint_q_{name}"), &arguments, SIZE)
            }
            "wrapping_add" => {
                typed(format!("({} + {})", arguments[0].text, arguments[1].text), BITS)
            }
            "wrapping_sub" => {
                typed(format!("({} - {})", arguments[0].text, arguments[1].text), BITS)
            }
            _ => unsupported(called),
        }
    }
}

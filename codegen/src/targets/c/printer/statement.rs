//! Statements.

use std::collections::HashMap;

use syn::{Block, Expr, ExprForLoop, ExprIf, ExprMatch, Local, Pat, Stmt};

use super::expression::bare;
use super::items::text_of;
use super::types::{SIZE, Type};
use super::{Printer, typed, unsupported};

/// The variable that a pattern binds.
pub(super) fn name_of(pattern: &Pat) -> String {
    match pattern {
        Pat::Ident(variable) => variable.ident.to_string(),
        Pat::Wild(_) => "unused".into(),
        _ => unsupported(pattern),
    }
}

fn line(depth: usize, text: &str) -> String {
    format!("{}{text}\n", "  ".repeat(depth))
}

impl Printer<'_> {
    /// The lines of a block. If it `returns`, its last expression is the function's result.
    pub(super) fn block(&mut self, block: &Block, depth: usize, returns: bool) -> String {
        self.scopes.push(HashMap::new());
        let mut text = String::new();
        for (i, statement) in block.stmts.iter().enumerate() {
            text += &match statement {
                Stmt::Local(local) => self.local(local, depth),
                Stmt::Expr(expr, end) => self.statement(
                    expr,
                    depth,
                    returns && end.is_none() && i + 1 == block.stmts.len(),
                ),
                _ => unsupported(statement),
            };
        }
        self.scopes.pop();
        text
    }

    fn statement(&mut self, expr: &Expr, depth: usize, returns: bool) -> String {
        match expr {
            Expr::If(choice) => line(depth, &self.choice(choice, depth, returns)),
            Expr::Match(cases) => self.cases(cases, depth, returns),
            Expr::ForLoop(range) => self.range_loop(range, depth),
            Expr::While(repeat) => {
                let head = format!("while ({}) {{", bare(&self.expression(&repeat.cond).text));
                line(depth, &head) + &self.block(&repeat.body, depth + 1, false) + &line(depth, "}")
            }
            Expr::Block(inner) => self.block(&inner.block, depth, returns),
            Expr::Continue(_) => line(depth, "continue;"),
            Expr::Break(_) => line(depth, "break;"),
            Expr::Return(result) => match &result.expr {
                Some(value) => self.statement(value, depth, true),
                None => line(depth, "return;"),
            },
            _ => {
                let (start, value) = (if returns { "return " } else { "" }, self.expression(expr));
                line(depth, &format!("{start}{};", bare(&value.text)))
            }
        }
    }

    fn choice(&mut self, choice: &ExprIf, depth: usize, returns: bool) -> String {
        let (test, margin) = (self.expression(&choice.cond), "  ".repeat(depth));
        let then = self.block(&choice.then_branch, depth + 1, returns);
        let otherwise = match choice.else_branch.as_ref().map(|branch| &*branch.1) {
            None => String::new(),
            Some(Expr::If(next)) => format!(" else {}", self.choice(next, depth, returns)),
            Some(last) => {
                format!(" else {{\n{}{margin}}}", self.statement(last, depth + 1, returns))
            }
        };
        format!("if ({}) {{\n{then}{margin}}}{otherwise}", bare(&test.text))
    }

    /// A `switch` on the variants that can occur. The last is the default, so that none is missed.
    fn cases(&mut self, cases: &ExprMatch, depth: usize, returns: bool) -> String {
        let possible = self.selection.variants.iter().find(|known| known.0 == text_of(&cases.expr));
        let mut arms = Vec::new();
        for arm in &cases.arms {
            let pattern = text_of(&arm.pat);
            let occurs = |path: &&str| match (possible, path.split_once("::")) {
                (Some((_, names)), Some((_, name))) => names.iter().any(|known| known == name),
                _ => true,
            };
            let paths: Vec<String> = pattern.split('|').filter(occurs).map(Into::into).collect();
            if !paths.is_empty() {
                arms.push((paths, &arm.body));
            }
        }
        let mut text = line(depth, &format!("switch ({}) {{", self.expression(&cases.expr).text));
        for (i, (paths, body)) in arms.iter().enumerate() {
            let label = |path: &String| {
                path.split_once("::")
                    .map(|(owner, name)| format!("case {}: ", self.variant(owner, &name)))
            };
            let labels: String = paths.iter().filter_map(label).collect();
            text += &line(
                depth,
                &format!("{labels}{}{{", if i + 1 == arms.len() { "default: " } else { "" }),
            );
            text += &self.statement(body, depth + 1, returns);
            text += &line(depth, if returns { "}" } else { "} break;" });
        }
        text + &line(depth, "}")
    }

    fn range_loop(&mut self, repeat: &ExprForLoop, depth: usize) -> String {
        let (range, falls) = match &*repeat.expr {
            Expr::MethodCall(call) if call.method == "rev" => match &*call.receiver {
                Expr::Paren(inner) => (&*inner.expr, true),
                other => unsupported(other),
            },
            other => (other, false),
        };
        let Expr::Range(syn::ExprRange { start: Some(start), end: Some(end), .. }) = range else {
            unsupported(range)
        };
        let (start, end) = (self.expression(start).text, self.expression(end).text);
        self.scopes.push(HashMap::new());
        let i = self.declare(&name_of(&repeat.pat), SIZE);
        let head = match (falls, end.contains("fpint_q_") || end.contains("->")) {
            (true, _) => format!("for (size_t {i} = {end}; {i}-- > {start};) {{"),
            (_, true) => {
                format!("for (size_t {i} = {start}, {i}_end = {end}; {i} < {i}_end; {i}++) {{")
            }
            _ => format!("for (size_t {i} = {start}; {i} < {end}; {i}++) {{"),
        };
        let body = self.block(&repeat.body, depth + 1, false);
        self.scopes.pop();
        line(depth, &head) + &body + &line(depth, "}")
    }

    fn local(&mut self, local: &Local, depth: usize) -> String {
        let Some(value) = local.init.as_ref().map(|init| &*init.expr) else { unsupported(local) };
        let (patterns, values): (Vec<&Pat>, Vec<_>) = match (&local.pat, value) {
            (Pat::Type(room), _) if text_of(value) == "Room::new()" => {
                (vec![&room.pat], vec![typed("", self.kind(&room.ty))])
            }
            (Pat::Tuple(names), Expr::Tuple(values)) => (
                names.elems.iter().collect(),
                values.elems.iter().map(|value| self.expression(value)).collect(),
            ),
            (Pat::Tuple(names), Expr::MethodCall(call)) if call.method == "operands" => {
                let operand = |(i, register)| {
                    let (room, writes) = (&call.receiver, (i == 0).then(|| quote::quote!(mut)));
                    let register: &Expr = register;
                    self.expression(&syn::parse_quote!(&#writes #room[#register]))
                };
                (names.elems.iter().collect(), call.args.iter().enumerate().map(operand).collect())
            }
            (name, Expr::Repeat(list)) => return self.filled(name, list, depth),
            (name, _) => (vec![name], vec![self.first_value(value)]),
        };
        let declare = |(pattern, value): (&Pat, super::Typed)| {
            let declared = value.kind.declare(&self.declare(&name_of(pattern), value.kind.clone()));
            let equals = if value.text.is_empty() { "" } else { " = " };
            line(depth, &format!("{declared}{equals}{};", bare(&value.text)))
        };
        patterns.into_iter().zip(values).map(declare).collect()
    }

    /// What starts a variable; nothing, if that does not matter.
    fn first_value(&mut self, value: &Expr) -> super::Typed {
        if let Some(owner) = text_of(value).strip_suffix("::BLANK") {
            return typed("", self.named(owner));
        }
        match value {
            Expr::Struct(record)
                if record.fields.iter().any(|field| matches!(field.expr, Expr::Repeat(_))) =>
            {
                typed(self.initialiser(value), self.named(&text_of(&record.path)))
            }
            _ => self.expression(value),
        }
    }

    /// `let name = [item; length]`.
    fn filled(&mut self, name: &Pat, list: &syn::ExprRepeat, depth: usize) -> String {
        let (item, length) = (self.first_value(&list.expr), self.expression(&list.len).text);
        let kind = Type::Array(Box::new(item.kind), length.clone());
        let name = self.declare(&name_of(name), kind.clone());
        let filling =
            format!("for (size_t each = 0; each < {length}; each++) {name}[each] = {};", item.text);
        line(depth, &format!("{};", kind.declare(&name)))
            + &if item.text.is_empty() { String::new() } else { line(depth, &filling) }
    }
}

//! What surrounds an integrand:
//!
//! ```text
//! input = attributes "|" names "|" integrand
//!       | {attributes [visibility] "fn" name "(" names ")" "=" integrand ";"}
//! names = variable [";" parameter {"," parameter}]
//! ```
//!
//! A definition with a mistake keeps whatever was read before it, for the sake of its stand-in.

use fpint_codegen::{Builder, Error, Form, RustParts};
use proc_macro::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use crate::mistake::Mistake;
use crate::text::{self, unwrapped};

const SHAPES: &str = "write `|x| integrand`, or `fn name(x) = integrand;`";

#[derive(Default)]
pub struct Definition {
    pub is_expression: bool,
    /// All but `#[fpint]`, each with its name.
    pub attributes: Vec<(String, TokenStream)>,
    pub visibility: TokenStream,
    pub name: Option<Ident>,
    pub var: String,
    pub params: Vec<String>,
    pub domain: Option<String>,
    pub form: Option<Form>,
    pub integrand: Vec<TokenTree>,
    /// The first one.
    pub mistake: Option<Mistake>,
}

type Read<T = ()> = Result<T, Mistake>;

pub fn definitions(tokens: Vec<TokenTree>) -> Vec<Definition> {
    let mut cursor = Cursor::new(&tokens, Span::call_site());
    let mut all = Vec::new();
    while all.is_empty() || !cursor.rest.is_empty() {
        let mut definition = Definition::default();
        if let Err(mistake) = definition.read(&mut cursor, all.is_empty()) {
            definition.mistake.get_or_insert(mistake);
            // Only a named item is known to end at the next semicolon.
            if definition.name.is_some() {
                cursor.through(';')
            } else {
                cursor.take_all()
            };
        }
        all.push(definition);
    }
    all
}

impl Definition {
    fn read(&mut self, cursor: &mut Cursor<'_>, is_first: bool) -> Read {
        while let Some(hash) = cursor.punct('#') {
            let body = cursor.group(Delimiter::Bracket).ok_or_else(|| cursor.expected("`[`"))?;
            let read = self.attribute(hash, body);
            self.note(read);
        }
        if is_first && cursor.punct('|').is_some() {
            self.is_expression = true;
            let names = cursor.through('|');
            self.names(&mut Cursor::new(names, cursor.last))?;
            self.integrand = cursor.take_all().to_vec();
        } else {
            self.signature(cursor)?;
            self.integrand = cursor.through(';').to_vec();
        }
        if self.integrand.is_empty() {
            self.note(Err(Mistake::new(
                format!("the integrand is missing: {SHAPES}"),
                cursor.last,
            )));
        }
        Ok(())
    }

    /// Keeps a mistake that does not hide the shape of what follows.
    fn note(&mut self, read: Read) {
        self.mistake = self.mistake.take().or(read.err());
    }

    fn signature(&mut self, cursor: &mut Cursor<'_>) -> Read {
        if let Some(word) = cursor.keyword("pub") {
            let scope = cursor.group(Delimiter::Parenthesis).map(TokenTree::from);
            self.visibility = [word].into_iter().chain(scope).collect();
        } else if let Some(fragment) = cursor.group(Delimiter::None) {
            self.visibility = fragment.stream();
        }
        if cursor.keyword("fn").is_none() {
            return Err(cursor.expected(&format!("`|` or `fn`: {SHAPES}")));
        }
        let name = cursor.ident().ok_or_else(|| cursor.expected("the name of the function"))?;
        RustParts::check_name(&name.to_string()).map_err(|e| at(&e, name.span()))?;
        self.name = Some(name);
        let names = cursor.group(Delimiter::Parenthesis);
        let names =
            names.ok_or_else(|| cursor.expected("the variable in brackets, as in `(x)`"))?;
        self.names(&mut Cursor::new(&inside(&names), names.span()))?;
        cursor.punct('=').map(drop).ok_or_else(|| cursor.expected("`=` and the integrand"))
    }

    fn names(&mut self, cursor: &mut Cursor<'_>) -> Read {
        let bare = |name: &Ident| name.to_string().trim_start_matches("r#").to_owned();
        self.var =
            bare(&cursor.ident().ok_or_else(|| cursor.expected("the name of the variable"))?);
        if !cursor.rest.is_empty() && cursor.punct(';').is_none() {
            self.note(Err(cursor.expected("`;` before any parameters, as in `x; p, q`")));
            if cursor.punct(',').is_none() {
                return Ok(());
            }
        }
        while !cursor.rest.is_empty() {
            let name = cursor.ident().ok_or_else(|| cursor.expected("the name of a parameter"))?;
            let param = bare(&name);
            if param == self.var || self.params.contains(&param) {
                let message = format!("the name `{param}` is declared twice");
                self.note(Err(Mistake::new(message, name.span())));
            }
            self.params.push(param);
            if !cursor.rest.is_empty() && cursor.punct(',').is_none() {
                self.note(Err(cursor.expected("`,`: parameters are all `f64`, and take no type")));
                cursor.through(',');
            }
        }
        Ok(())
    }

    fn attribute(&mut self, hash: TokenTree, body: Group) -> Read {
        let mut tokens = inside(&body);
        if let [TokenTree::Group(fragment)] = &tokens[..] {
            tokens = inside(fragment);
        }
        let mut cursor = Cursor::new(&tokens, body.span());
        let name = cursor.ident().map(|name| name.to_string()).unwrap_or_default();
        if name != "fpint" {
            self.attributes.push((name, [hash, body.into()].into_iter().collect()));
            return Ok(());
        }
        let list = cursor.group(Delimiter::Parenthesis);
        let list =
            list.ok_or_else(|| cursor.expected("options, as in `fpint(form = \"closed\")`"))?;
        let options = inside(&list);
        let mut cursor = Cursor::new(&options, list.span());
        while !cursor.rest.is_empty() {
            self.option(&mut cursor)?;
            if !cursor.rest.is_empty() && cursor.punct(',').is_none() {
                return Err(cursor.expected("`,`"));
            }
        }
        Ok(())
    }

    fn option(&mut self, cursor: &mut Cursor<'_>) -> Read {
        let key = cursor.keyword("domain").or_else(|| cursor.keyword("form"));
        let key = key.ok_or_else(|| cursor.expected("the option `domain` or `form`"))?;
        let value = cursor.punct('=').and_then(|_| cursor.next_map(text::string));
        let value =
            value.ok_or_else(|| cursor.expected(&format!("a string: `{key} = \"...\"`")))?;
        let repeated = if key.to_string() == "form" {
            self.form.replace(value.parse().map_err(|e| at(&e, cursor.last))?).is_some()
        } else {
            Builder::check_domain(&value).map_err(|e| at(&e, cursor.last))?;
            self.domain.replace(value).is_some()
        };
        if repeated {
            return Err(Mistake::new(format!("the option `{key}` is given twice"), key.span()));
        }
        Ok(())
    }
}

fn at(error: &Error, span: Span) -> Mistake {
    Mistake::from_error(error, (span, span), true)
}

fn inside(group: &Group) -> Vec<TokenTree> {
    group.stream().into_iter().collect()
}

fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if *punct == symbol)
}

struct Cursor<'a> {
    rest: &'a [TokenTree],
    /// The token last taken: where to point if the input ends too soon.
    last: Span,
}

impl<'a> Cursor<'a> {
    fn new(rest: &'a [TokenTree], last: Span) -> Self {
        Cursor { rest, last }
    }

    /// Takes the next token if `read` makes something of it.
    fn next_map<T>(&mut self, read: impl FnOnce(&TokenTree) -> Option<T>) -> Option<T> {
        let (next, rest) = self.rest.split_first()?;
        let found = read(next)?;
        (self.rest, self.last) = (rest, next.span());
        Some(found)
    }

    fn punct(&mut self, symbol: char) -> Option<TokenTree> {
        self.next_map(|token| is_punct(token, symbol).then(|| token.clone()))
    }

    fn keyword(&mut self, word: &str) -> Option<TokenTree> {
        let is_word =
            |token: &TokenTree| matches!(token, TokenTree::Ident(i) if i.to_string() == word);
        self.next_map(|token| is_word(token).then(|| token.clone()))
    }

    fn ident(&mut self) -> Option<Ident> {
        self.next_map(|token| match unwrapped(token) {
            TokenTree::Ident(name) => Some(name),
            _ => None,
        })
    }

    fn group(&mut self, delimiter: Delimiter) -> Option<Group> {
        self.next_map(|token| match token {
            TokenTree::Group(group) if group.delimiter() == delimiter => Some(group.clone()),
            _ => None,
        })
    }

    /// Takes all up to and including `symbol`, or to the end; returns what came before it.
    fn through(&mut self, symbol: char) -> &'a [TokenTree] {
        let length = self.rest.iter().take_while(|token| !is_punct(token, symbol)).count();
        let before;
        (before, self.rest) = self.rest.split_at(length);
        self.punct(symbol);
        before
    }

    fn take_all(&mut self) -> &'a [TokenTree] {
        std::mem::take(&mut self.rest)
    }

    fn expected(&self, what: &str) -> Mistake {
        let span = self.rest.first().map_or(self.last, TokenTree::span);
        Mistake::new(format!("expected {what}"), span)
    }
}

//! Spelling a [`Term`] in each syntax. The printer does no algebra beyond moving signs to the
//! front of a summand and negative powers below the line.

use std::fmt;

use super::names;
use super::term::Term;
use crate::expr::{Family, Func};

/// A notation for formulas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// Plain text. A real formula with no sum over roots reads back as an fpint expression.
    #[default]
    Text,
    /// LaTeX, for use in math mode.
    Latex,
    /// Python, for SymPy's `sympify`.
    Sympy,
    /// Maple.
    Maple,
    /// MATLAB and Octave, with elementwise operators.
    Matlab,
    /// C99, in doubles, with `<math.h>`.
    C,
    /// Free-form Fortran 2008, in double precision.
    Fortran,
    /// Rust, in `f64`. The functions that it lacks are those of the crate `libm`.
    Rust,
}

impl Term {
    /// The text of this term, unbroken, as part of a longer line.
    pub fn inline(&self, syntax: Syntax) -> String {
        syntax.term(self)
    }

    /// The text of this term.
    pub fn print(&self, syntax: Syntax) -> String {
        syntax.folded(syntax.term(self))
    }

    /// The length of its plain text, by which the shorter of two forms is chosen.
    pub fn length(&self) -> usize {
        self.print(Syntax::Text).len()
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.print(Syntax::Text))
    }
}

impl Syntax {
    /// The word for this syntax, out of those for text, LaTeX, SymPy, Maple and MATLAB, and
    /// for C, Fortran and Rust where those differ from text.
    pub(crate) fn pick<const N: usize>(self, words: [&str; N]) -> &str {
        words.get(self as usize).unwrap_or(&words[0])
    }

    /// What starts a line of comment.
    #[doc(hidden)]
    pub fn comment(self) -> &'static str {
        self.pick(["", "% ", "# ", "# ", "% ", "// ", "! ", "// "])
    }

    pub(super) fn term(self, term: &Term) -> String {
        if let Some(text) = self.in_program(term) {
            return text;
        }
        match term {
            Term::Number(value) if value.is_integer() => value.to_string(),
            Term::Decimal(decimal) => match (self, decimal.parts()) {
                (Syntax::Latex, (text, Some(e))) => format!("{text} \\cdot 10^{{{e}}}"),
                _ => decimal.to_string(),
            },
            Term::Symbol(name) => names::symbol(name, self),
            Term::Pi => self.pick(["pi", "\\pi", "pi", "Pi", "pi"]).into(),
            Term::ImaginaryUnit => self.pick(["i", "i", "I", "I", "1i"]).into(),

            Term::NotANumber => {
                self.pick(["nan", "\\mathrm{NaN}", "nan", "undefined", "NaN"]).into()
            }
            Term::Sum(terms) => self.sum(terms),
            Term::Product(factors) => self.product(factors),
            Term::Power(base, exponent) if !exponent.has_minus() => self.power(base, exponent),
            Term::Number(_) | Term::Power(..) => self.product(std::slice::from_ref(term)),
            Term::Call(func, argument) => self.call(*func, argument),
            Term::Ordered(family, order, u) => match self {
                Syntax::Latex => self.apply(&format!("{family:?}_{{{}}}", self.term(order)), &[u]),
                Syntax::Maple if *family == Family::E => self.apply("Ei", &[order, u]),
                Syntax::Maple => self.apply(&format!("Bessel{family:?}"), &[order, u]),
                _ => self.apply(family.func().name(), &[order, u]),
            },
            Term::Min(u, v) => {
                self.apply(self.pick(["min", "\\min", "Min", "min", "min"]), &[u, v])
            }
            Term::Max(u, v) => {
                self.apply(self.pick(["max", "\\max", "Max", "max", "max"]), &[u, v])
            }
            Term::RootSum { var, coefficients, body } => self.root_sum(var, coefficients, body),
            Term::RealRoot { coefficients, index, near } => {
                let poly = |z| self.term(&Term::polynomial(coefficients.clone(), &Term::symbol(z)));
                match self {
                    Syntax::Sympy => format!("CRootOf({}, {index})", poly("z")),
                    Syntax::Maple => {
                        format!("RootOf({}, {})", poly(names::MAPLE_UNKNOWN), self.term(near))
                    }
                    _ => self.term(near),
                }
            }
            Term::Integral { var, limits, body } => self.integral(var, limits, body),
            Term::Order(remainder) => self.apply("O", &[remainder]),
        }
    }

    fn bracket(self, text: &str) -> String {
        if self == Syntax::Latex { format!("\\left({text}\\right)") } else { format!("({text})") }
    }

    pub(super) fn apply(self, name: &str, arguments: &[&Term]) -> String {
        let arguments: Vec<String> = arguments.iter().map(|u| self.term(u)).collect();
        format!("{name}{}", self.bracket(&arguments.join(", ")))
    }

    fn sum(self, terms: &[Term]) -> String {
        let mut text = self.term(&terms[0]);
        for term in &terms[1..] {
            let next = self.term(term);
            text += &match next.strip_prefix('-') {
                Some(rest) => format!(" - {rest}"),
                None => format!(" + {next}"),
            };
        }
        text
    }

    /// A term as one factor among others.
    fn factor(self, term: &Term) -> String {
        let is_open = self == Syntax::Latex && matches!(term, Term::RootSum { .. });
        let text = self.term(term);
        if is_open || matches!(term, Term::Sum(_)) { self.bracket(&text) } else { text }
    }

    fn product(self, factors: &[Term]) -> String {
        let (mut above, mut below) = (Vec::new(), Vec::new());
        let sign = if factors[0].has_minus() { "-" } else { "" };
        for factor in factors {
            match factor {
                Term::Number(value) => {
                    above.push(Term::number(value.numer().clone().abs()));
                    below.push(Term::number(value.denom()));
                }
                Term::Decimal(_) => above.push(factor.clone().abs()),
                Term::Power(base, exponent) if exponent.has_minus() => {
                    let exponent = -(**exponent).clone();
                    below.push(match exponent.is_one() {
                        true => (**base).clone(),
                        false => Term::Power(base.clone(), Box::new(exponent)),
                    });
                }
                _ => above.push(factor.clone()),
            }
        }
        above.retain(|factor| !factor.is_one());
        below.retain(|factor| !factor.is_one());
        if below.is_empty() {
            return format!("{sign}{}", self.run(&above));
        }
        if self == Syntax::Latex {
            return format!("{sign}{}", self.fraction(&above, &below));
        }
        let by_number = matches!(below[..], [Term::Number(_)]);
        let slash = if self == Syntax::Matlab && !by_number { "./" } else { "/" };
        let divisor =
            if below.len() > 1 { self.bracket(&self.run(&below)) } else { self.run(&below) };
        format!("{sign}{}{slash}{divisor}", self.run(&above))
    }

    /// A LaTeX fraction. Function calls at the end of the numerator stand beside it.
    fn fraction(self, above: &[Term], below: &[Term]) -> String {
        let calls = above.iter().rev().take_while(|f| matches!(f, Term::Call(..))).count();
        let (above, beside) = above.split_at(above.len() - calls);
        let line = |factors: &[Term]| match factors {
            [only] => self.term(only),
            _ => self.run(factors),
        };
        let fraction = format!("\\frac{{{}}}{{{}}}", line(above), line(below));
        if beside.is_empty() { fraction } else { format!("{fraction} {}", self.run(beside)) }
    }

    /// Factors side by side; 1 if there are none.
    fn run(self, factors: &[Term]) -> String {
        let Some(first) = factors.first() else { return "1".into() };
        let mut text = self.factor(first);
        for pair in factors.windows(2) {
            let (next, after_number) = (self.factor(&pair[1]), pair[0].value().is_some());
            if self == Syntax::Matlab && after_number && pair[1] == Term::ImaginaryUnit {
                text.push('i');
                continue;
            }
            text += match self {
                Syntax::Latex if next.starts_with(|c: char| c.is_ascii_digit()) => " \\cdot ",
                Syntax::Latex => " ",
                Syntax::Matlab if !after_number => ".*",
                _ => "*",
            };
            text += &next;
        }
        text
    }

    fn power(self, base: &Term, exponent: &Term) -> String {
        if *exponent == Term::number((1, 2)) {
            return self.call(Func::Sqrt, base);
        }
        if let Some(text) = self.power_in_program(base, exponent) {
            return text;
        }
        let tight = |term: &Term| {
            let is_atom = match term {
                Term::Number(value) => value.is_integer() && *value >= 0,
                Term::Call(..) => self != Syntax::Latex,
                _ => matches!(term, Term::Symbol(_) | Term::Pi),
            };
            if is_atom { self.term(term) } else { self.bracket(&self.term(term)) }
        };
        match self.pick(["^", "", "**", "^", ".^", "", "**"]) {
            "" => format!("{}^{{{}}}", tight(base), self.term(exponent)),
            operator => format!("{}{operator}{}", tight(base), tight(exponent)),
        }
    }

    fn call(self, func: Func, argument: &Term) -> String {
        let text = || self.term(argument);
        match (self, func) {
            _ if self.is_program() => self.call_in_program(func, argument),
            (Syntax::Latex, Func::Sqrt) => format!("\\sqrt{{{}}}", text()),
            (Syntax::Latex, Func::Cbrt) => format!("\\sqrt[3]{{{}}}", text()),
            (Syntax::Latex, Func::Abs) => format!("\\left|{}\\right|", text()),
            (Syntax::Latex, Func::Floor) => format!("\\left\\lfloor {} \\right\\rfloor", text()),
            (Syntax::Latex, Func::Log) if matches!(argument, Term::Call(Func::Abs, _)) => {
                format!("\\log{}", text())
            }
            (Syntax::Sympy, Func::Cbrt) => format!("real_root({}, 3)", text()),
            (Syntax::Maple, Func::Cbrt) => format!("surd({}, 3)", text()),
            (Syntax::Matlab, Func::Cbrt) => format!("nthroot({}, 3)", text()),
            _ => self.apply(&names::function(func, self), &[argument]),
        }
    }

    fn integral(self, var: &str, limits: &[Term], body: &Term) -> String {
        let (x, f) = (names::symbol(var, self), self.term(body));
        let name = self.pick(["integral", "\\int", "Integral", "Int", "int"]);
        let limits: Vec<String> = limits.iter().map(|limit| self.term(limit)).collect();
        match (self, &limits[..]) {
            (Syntax::Latex, [a, b]) => {
                format!("{name}_{{{a}}}^{{{b}}} {} \\, d{x}", self.factor(body))
            }
            (Syntax::Latex, _) => format!("{name} {} \\, d{x}", self.factor(body)),
            (Syntax::Sympy, [a, b]) => format!("{name}({f}, ({x}, {a}, {b}))"),
            (Syntax::Maple, [a, b]) => format!("{name}({f}, {x} = {a} .. {b})"),
            (Syntax::Matlab, [a, b]) => format!("integral(@({x}) {f}, {a}, {b})"),
            (_, [a, b]) => format!("{name}({f}, {x}, {a}, {b})"),
            _ => format!("{name}({f}, {x})"),
        }
    }

    fn root_sum(self, var: &str, coefficients: &[Term], body: &Term) -> String {
        let t = names::symbol(var, self);
        let polynomial =
            |var| self.term(&Term::polynomial(coefficients.to_vec(), &Term::symbol(var)));
        let each = || self.term(body);
        match self {
            Syntax::Text | Syntax::C | Syntax::Fortran | Syntax::Rust => {
                format!("rootsum({}, {t} -> {})", polynomial(var), each())
            }
            Syntax::Latex => {
                format!("\\sum_{{{t} \\,:\\, {} = 0}} {}", polynomial(var), self.factor(body))
            }
            Syntax::Sympy => {
                // Where the polynomial holds other symbols, SymPy must be told which is the root.
                let is_numeric = coefficients.iter().all(|c| c.value().is_some());
                let generator = if is_numeric { String::new() } else { format!(", {t}") };
                format!("RootSum({}, Lambda({t}, {}){generator})", polynomial(var), each())
            }
            Syntax::Maple => {
                format!("sum({}, {t} = RootOf({}))", each(), polynomial(names::MAPLE_UNKNOWN))
            }
            Syntax::Matlab => {
                let list: Vec<String> = coefficients.iter().rev().map(|c| self.term(c)).collect();
                format!("sum(arrayfun(@({t}) {}, roots([{}])))", each(), list.join(", "))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [Syntax; 5] =
        [Syntax::Text, Syntax::Latex, Syntax::Sympy, Syntax::Maple, Syntax::Matlab];

    fn x() -> Term {
        Term::symbol("x")
    }

    fn n(value: i32) -> Term {
        Term::number(value)
    }

    #[test]
    fn constructors_leave_nothing_idle() {
        let p = || Term::symbol("p");
        for (term, text) in [
            (Term::polynomial([-1, 0, 1, -1].map(n), &x()), "-x^3 + x^2 - 1"),
            (n(0) * x() + n(1).log(), "0"),
            (n(2) + x() - n(2), "x"),
            (x() - (p() - n(1)), "x - p + 1"),
            (x() - (p() - n(1)) / x(), "x - (p - 1)/x"),
            (x() * p() * x() / (n(2) * p()), "x^2/2"),
            (n(-3) / (n(4) * (x() + n(1)).pow(2)), "-3/(4*(x + 1)^2)"),
            (Term::number((8, 3)).sqrt() * x(), "2*sqrt(6)*x/3"),
            (n(2).sqrt() * n(2).sqrt(), "2"),
            (p().sqrt().pow(-1), "1/sqrt(p)"),
            (x().power(n(1) - p()), "x^(1 - p)"),
            (n(-2).power(p()), "(-2)^p"),
            ((-x() + n(1)).atan(), "-atan(x - 1)"),
            ((-x() + n(1)).abs().log(), "log(abs(x - 1))"),
            (Term::decimal(&(-9999, 10000).into(), 3) * x(), "-x"),
            (Term::ImaginaryUnit.pow(3), "-i"),
        ] {
            assert_eq!(term.to_string(), text);
        }
    }

    #[test]
    fn each_syntax_has_its_spelling() {
        let term =
            (x() - n(1)).abs().log() / n(3) - n(2) * x() * x().pow(3).atan() / (x() + Term::Pi);
        let expected = [
            "log(abs(x - 1))/3 - 2*x*atan(x^3)/(x + pi)",
            r"\frac{1}{3} \log\left|x - 1\right| - \frac{2 x}{x + \pi} \arctan\left(x^{3}\right)",
            "log(Abs(x - 1))/3 - 2*x*atan(x**3)/(x + pi)",
            "ln(abs(x - 1))/3 - 2*x*arctan(x^3)/(x + Pi)",
            "log(abs(x - 1))/3 - 2*x.*atan(x.^3)./(x + pi)",
        ];
        assert_eq!(ALL.map(|syntax| term.print(syntax)), expected);
    }

    #[test]
    fn root_sums_bind_their_variable() {
        let t = || Term::symbol("t");
        let term = Term::root_sum("t", [-2, 0, 0, 1].map(n).into(), t() * (x() - t()).log());
        let expected = [
            "rootsum(t^3 - 2, t -> t*log(x - t))",
            r"\sum_{t \,:\, t^{3} - 2 = 0} t \log\left(x - t\right)",
            "RootSum(t**3 - 2, Lambda(t, t*log(x - t)))",
            "sum(t*ln(x - t), t = RootOf(_Z^3 - 2))",
            "sum(arrayfun(@(t) t.*log(x - t), roots([1, 0, 0, -2])))",
        ];
        assert_eq!(ALL.map(|syntax| term.print(syntax)), expected);
    }

    #[test]
    fn different_names_stay_different() {
        let names = Term::sum(["end", "end_", "θ"].map(Term::symbol));
        assert_eq!(names.print(Syntax::Matlab), "end_ + end__ + u_003b8_");
        let sum = Term::root_sum("t", vec![Term::symbol("_Z"), n(0), n(1)], Term::symbol("t"));
        assert_eq!(sum.print(Syntax::Maple), "sum(t, t = RootOf(_Z^2 + u_0005fZ_))");
    }

    #[test]
    fn reserved_names_stay_symbols() {
        let term = Term::sum(["gamma", "k0", "end"].map(Term::symbol));
        let expected = [
            "gamma + k0 + end",
            r"\gamma + k_{0} + \mathit{end}",
            "Symbol('gamma') + k0 + Symbol('end')",
            "gamma_ + k0 + end_",
            "gamma + k0 + end_",
        ];
        assert_eq!(ALL.map(|syntax| term.print(syntax)), expected);
    }
}

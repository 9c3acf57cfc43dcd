//! From an expression to a fraction in the symbols. On the way the reader notes where the
//! expression is defined, since lowest terms would forget it, and what is known of each atom.

use rug::Rational;

use super::logic::{Condition, Logic, Signs};
use super::symbols::{Meaning, Symbol};
use crate::algebra::multivariate::{Fraction, MultiPoly, X, work};
use crate::expr::{Expr, Func, Node, Op};
use crate::functions::Domain;
use crate::number::split_power;
use crate::print::Term;
use crate::{Constant, Error, Integrand, Result, constant, limits};

/// The highest root whose relation to its argument is used.
const HIGHEST_ROOT: u32 = 12;

pub(super) struct Reader<'a> {
    pub logic: &'a Logic,
    /// Where all that was read is real and has no denominator that is zero for every x.
    pub defined: Condition,
    /// What holds of the atoms at all values of the symbols.
    pub facts: Condition,
    /// What the user assumes. It is read first, so that the rest can be read in its light.
    pub assumed: Condition,
    /// The atoms read so far, each with its value and where it is defined.
    atoms: Vec<(Expr, Fraction, Condition)>,
}

impl<'a> Reader<'a> {
    /// Declares the symbols: the variable, those of the limits, then the integrand's.
    pub fn new(logic: &'a Logic, integrand: &Integrand, in_limits: &[String]) -> Self {
        let declare = |name: &str, meaning| {
            if logic.symbols.find(&Term::symbol(name)).is_none() {
                logic.symbols.add(Symbol::new(Term::symbol(name), meaning));
            }
        };
        declare(integrand.var(), Meaning::Position);
        let mut params = integrand.params().to_vec();
        params.sort();
        for name in in_limits.iter().filter(|name| !params.contains(name)) {
            declare(name, Meaning::Position);
        }
        params.iter().for_each(|name| declare(name, Meaning::Parameter));
        Reader {
            logic,
            defined: Condition::TRUE,
            facts: Condition::TRUE,
            assumed: Condition::TRUE,
            atoms: Vec::new(),
        }
    }

    /// Reads an expression that is rational in the variable.
    pub fn read(&mut self, expr: &Expr) -> Result<Fraction> {
        self.node(expr).map_err(|error| error.at(expr.span()))
    }

    fn node(&mut self, expr: &Expr) -> Result<Fraction> {
        match expr.node() {
            Node::Number(value) => Ok(Fraction::number(value)),
            Node::Var => Ok(Fraction::var(X)),
            Node::Param(name) => match self.logic.symbols.find(&Term::symbol(name)) {
                Some(X) => Err(Error::input(format!("`{name}` is the variable of integration"))
                    .with_help("use another name here, or rename the variable")),
                Some(var) => Ok(Fraction::var(var)),
                None => Err(Error::input(format!("`{name}` is not a symbol of this integral"))),
            },
            Node::Call(Func::Select, _) => Err(Error::input("a formula cannot hold this choice")
                .with_help(
                    "give values to the symbols in its condition, or take each branch alone",
                )),
            Node::Data(..) => Err(Error::input("a formula cannot hold tabulated data")),
            Node::Call(func, _) if func.family().is_some() && expr.has_params() => {
                let message = format!("a formula cannot hold `{}` of a symbol", func.name());
                Err(Error::input(message)
                    .with_help("write a new symbol in its place")
                    .at(expr.span()))
            }
            Node::Neg(u) => Ok(-&self.read(u)?),
            Node::Binary(Op::Add, u, v) => self.read(u)?.plus(&self.read(v)?),
            Node::Binary(Op::Sub, u, v) => self.read(u)?.minus(&self.read(v)?),
            Node::Binary(Op::Mul, u, v) => {
                self.read(u)?.factored()?.times(&self.read(v)?.factored()?)
            }
            Node::Binary(Op::Div, u, v) => self.read(u)?.times(&self.power(v, &(-1).into())?),
            _ => match (constant::exact(expr)?, expr.node()) {
                (Some(value), _) => Ok(Fraction::number(value)),
                (_, Node::Call(Func::Sqrt, u)) => self.power(&u[0], &(1, 2).into()),
                (_, Node::Binary(Op::Pow, u, v)) => match constant::exact(v)? {
                    Some(exponent) => self.power(u, &exponent),
                    None => self.atom(expr),
                },
                _ => self.atom(expr),
            },
        }
    }

    fn power(&mut self, base: &Expr, exponent: &Rational) -> Result<Fraction> {
        let Some(power) = exponent.numer().to_i32() else {
            return Err(Error::limit(format!("the degree passes the limit of {}", limits::DEGREE)));
        };
        let mut value = self.read(base)?.factored()?;
        if power < 0 {
            let nonzero = self.not_identically_zero(&value)?;
            if nonzero == Condition::FALSE {
                return Err(constant::zero_denominator(base));
            }
            self.require(nonzero);
        }
        if !exponent.is_integer() {
            let degree = Rational::from(exponent.denom());
            value = match value.as_number().filter(|n| *n >= 0 && degree == 2) {
                Some(number) => {
                    let (outside, inside) = split_power(&number, 2);
                    let root = Expr::call(Func::Sqrt, Expr::number(&inside));
                    if inside == 1 {
                        Fraction::number(outside)
                    } else {
                        self.atom(&root)?.scaled(outside)
                    }
                }
                None => self.atom(&base.clone().pow(Expr::number(degree.recip())))?,
            };
        }
        value.pow(power)
    }

    fn require(&mut self, condition: Condition) {
        self.defined = self.defined.clone() & condition;
    }

    fn not_identically_zero(&self, factored: &Fraction) -> Result<Condition> {
        let mut all = Condition::from(!factored.is_zero());
        for (factor, _) in factored.powers().filter(|&(_, exponent)| exponent > 0) {
            let coefficients = factor.coefficients(X).into_values().rev();
            let tests = coefficients.map(|c| self.logic.test(&c.into(), Signs::NONZERO));
            all = all & Condition::any(tests.collect::<Result<Vec<_>>>()?);
        }
        Ok(all)
    }

    fn atom(&mut self, expr: &Expr) -> Result<Fraction> {
        if let Some((_, value, domain)) = self.atoms.iter().find(|seen| seen.0 == *expr).cloned() {
            self.require(domain);
            return Ok(value);
        }
        let outer = std::mem::replace(&mut self.defined, Condition::TRUE);
        let value = self.new_atom(expr)?;
        self.atoms.push((expr.clone(), value.clone(), self.defined.clone()));
        self.require(outer);
        Ok(value)
    }

    fn new_atom(&mut self, expr: &Expr) -> Result<Fraction> {
        work::spend(self.atoms.len() + self.facts.size())?;
        let (logic, term) = (self.logic, Term::from_expr(expr, ""));
        let arguments = expr.children().map(|u| self.read(u)).collect::<Result<Vec<_>>>()?;
        if !expr.has_params() {
            Constant::new(expr.clone())?;
        }
        let domain = self.domain(expr, &arguments)?;
        self.require(domain);
        if let Some(value) = self.without_atom(expr, &arguments)? {
            return Ok(value);
        }
        if let Some(var) = logic.symbols.find(&term) {
            return Ok(Fraction::var(var));
        }
        let (signs, same_sign, root) = match arguments.first() {
            Some(u) => properties(expr, u)?,
            None => (Signs::POSITIVE, None, None),
        };
        let var = logic.symbols.count();
        let relation = root.map(|(n, u)| Fraction::from(MultiPoly::power(var, n)).minus(&u));
        let relation = relation.transpose()?;
        let polynomial = relation.as_ref().filter(|r| r.denominators().next().is_none());
        logic.symbols.add(Symbol {
            relation: polynomial.map(Fraction::numerator).transpose()?,
            same_sign: same_sign.clone(),
            ..Symbol::new(term, Meaning::Atom(expr.detached()))
        });

        let atom = Fraction::var(var);
        let mut facts = vec![logic.test(&atom, signs)?, self.range(expr, &atom, &arguments)?];
        match (relation, same_sign) {
            (Some(relation), _) => facts.push(logic.test(&relation, Signs::ZERO)?),
            (None, Some(other)) => {
                let both =
                    |s| Ok(logic.test(&atom, Signs::of(s))? & logic.test(&other, Signs::of(s))?);
                facts.push(Condition::any(signs.members().map(both).collect::<Result<Vec<_>>>()?));
            }
            (None, None) => {}
        }
        self.facts = self.facts.clone() & (Condition::all(facts) | !self.defined.clone());
        Ok(atom)
    }

    /// Where the outermost operation of an atom is real and finite.
    fn domain(&mut self, expr: &Expr, arguments: &[Fraction]) -> Result<Condition> {
        let logic = self.logic;
        let from =
            |edge: i32, signs| logic.test(&arguments[0].minus(&Fraction::number(edge))?, signs);
        let mut is_whole = |v: &Expr| {
            let part = self.read(&(v.clone() - Expr::call(Func::Floor, v.clone())))?;
            logic.test(&part, Signs::ZERO)
        };
        Ok(match expr.node() {
            Node::Call(func, u) => match func.definition().domains[0] {
                // A function that has an order is a constant here, and is known to be real.
                Domain::Real | Domain::AsPower => Condition::TRUE,
                Domain::Positive => from(0, Signs::POSITIVE)?,
                Domain::AtLeast(edge) => from(edge, Signs::NONNEGATIVE)?,
                Domain::Unit { open: true } => {
                    from(-1, Signs::POSITIVE)? & from(1, Signs::NEGATIVE)?
                }
                Domain::Unit { open: false } => {
                    from(-1, Signs::NONNEGATIVE)? & from(1, Signs::NONPOSITIVE)?
                }
                Domain::GammaPoles => from(0, Signs::POSITIVE)? | !is_whole(&u[0])?,
                Domain::NonZero(other) => {
                    logic.test(&self.read(&Expr::call(other, u[0].clone()))?, Signs::NONZERO)?
                }
            },
            Node::Binary(Op::Pow, _, v) => {
                let at_zero =
                    from(0, Signs::ZERO)? & logic.test(&arguments[1], Signs::NONNEGATIVE)?;
                let below = match from(0, Signs::NEGATIVE)? {
                    negative if negative == Condition::FALSE => negative,
                    negative => negative & is_whole(v)?,
                };
                from(0, Signs::POSITIVE)? | at_zero | below
            }
            _ => Condition::TRUE,
        })
    }
}

/// The signs an atom can have, something with the same sign, and `(n, u)` if its nth power is `u`.
type Properties = (Signs, Option<Fraction>, Option<(u32, Fraction)>);

fn properties(expr: &Expr, u: &Fraction) -> Result<Properties> {
    use Func::*;
    let same = Some(u.clone());
    Ok(match expr.node() {
        Node::Call(Sqrt, _) => (Signs::NONNEGATIVE, same, Some((2, u.clone()))),
        Node::Call(Cbrt, _) => (Signs::ANY, same, Some((3, u.clone()))),
        Node::Call(Abs, _) => (Signs::NONNEGATIVE, Some(u.pow(2)?), Some((2, u.pow(2)?))),
        Node::Call(Exp | Cosh | Erfc, _) => (Signs::POSITIVE, None, None),
        Node::Call(Log, _) => (Signs::ANY, Some(u.minus(&Fraction::number(1))?), None),
        Node::Call(Asin | Atan | Sinh | Tanh | Asinh | Atanh | Erf | Sign, _) => {
            (Signs::ANY, same, None)
        }
        Node::Call(Acos | Acosh, _) => (Signs::NONNEGATIVE, None, None),
        Node::Binary(Op::Pow, _, v) => match constant::exact(v)? {
            Some(share) => {
                let degree = share.denom().to_u32().filter(|&n| n <= HIGHEST_ROOT);
                (Signs::NONNEGATIVE, same, degree.map(|n| (n, u.clone())))
            }
            None if u.as_number().is_some_and(|base| base > 0) => (Signs::POSITIVE, None, None),
            None => (Signs::ANY, None, None),
        },
        _ => (Signs::ANY, None, None),
    })
}

//! Reads the template and the options of `foreign/2`.

use hornlift_frontend::{Atom, Atoms, atom};
use hornlift_wam_ir::ir::{CType, Direction, Meaning, Parameter, Signature, TextForm};

use crate::exception::Exception;
use crate::term::Term;

const fn text(form: TextForm) -> Meaning {
    Meaning::Text { form, owned: false }
}

/// GNU Prolog's types, and then C's own.
const TYPES: &[(&str, Meaning, CType)] = &[
    ("integer", Meaning::Integer, CType::LONG),
    ("positive", Meaning::Positive, CType::LONG),
    ("float", Meaning::Float, CType::Double),
    ("number", Meaning::Number, CType::Double),
    ("atom", Meaning::Atom, CType::LONG),
    ("boolean", Meaning::Boolean, CType::LONG),
    ("char", Meaning::Char { eof: false }, CType::LONG),
    ("code", Meaning::Code { eof: false }, CType::LONG),
    ("byte", Meaning::Byte { eof: false }, CType::LONG),
    ("in_char", Meaning::Char { eof: true }, CType::LONG),
    ("in_code", Meaning::Code { eof: true }, CType::LONG),
    ("in_byte", Meaning::Byte { eof: true }, CType::LONG),
    ("string", text(TextForm::Atom), CType::POINTER),
    ("chars", text(TextForm::Chars), CType::POINTER),
    ("codes", text(TextForm::Codes), CType::POINTER),
    ("int8", Meaning::Integer, CType::Signed(8)),
    ("int16", Meaning::Integer, CType::Signed(16)),
    ("int32", Meaning::Integer, CType::Signed(32)),
    ("int64", Meaning::Integer, CType::Signed(64)),
    ("uint8", Meaning::Integer, CType::Unsigned(8)),
    ("uint16", Meaning::Integer, CType::Unsigned(16)),
    ("uint32", Meaning::Integer, CType::Unsigned(32)),
    ("uint64", Meaning::Integer, CType::Unsigned(64)),
    ("short", Meaning::Integer, CType::Signed(16)),
    ("int", Meaning::Integer, CType::INT),
    ("long", Meaning::Integer, CType::LONG),
    ("ushort", Meaning::Integer, CType::Unsigned(16)),
    ("uint", Meaning::Integer, CType::Unsigned(32)),
    ("ulong", Meaning::Integer, CType::Unsigned(64)),
    ("size_t", Meaning::Integer, CType::Unsigned(64)),
    ("ssize_t", Meaning::Integer, CType::LONG),
    ("bool", Meaning::Boolean, CType::Unsigned(8)),
    ("float32", Meaning::Float, CType::Float),
    ("double", Meaning::Float, CType::Double),
    ("pointer", Meaning::Integer, CType::POINTER),
];

/// The C library's functions that take any number of arguments. Nothing else tells of that.
#[rustfmt::skip]
const VARIADIC: &[&str] = &[
    "printf", "fprintf", "dprintf", "sprintf", "snprintf", "asprintf", "wprintf", "fwprintf", "swprintf",
    "scanf", "fscanf", "sscanf", "wscanf", "fwscanf", "swscanf", "strfmon", "syslog",
    "execl", "execle", "execlp", "fcntl", "ioctl", "open", "openat", "prctl", "syscall",
];
const NO_VARIADICS: &str =
    "variadic functions are not supported; call one from a C function with fixed arguments";

pub(crate) struct Declaration {
    pub name: Atom,
    pub signature: Signature,
    /// The predicate that its errors name.
    pub context: Option<(Atom, usize)>,
}

impl Declaration {
    pub fn of(atoms: &Atoms, template: Term, options: Term) -> Result<Declaration, Exception> {
        let (name, arity) = template.expect_callable()?;
        if arity > Signature::MAX_PARAMETERS {
            let detail = format!("a foreign predicate has at most {} arguments", Signature::MAX_PARAMETERS);
            return Err(Exception::representation("max_foreign_arity").with_detail(detail));
        }
        let args = template.as_compound().into_iter().flat_map(|template| template.args());
        let parameters = args.map(|arg| parameter(atoms, arg)).collect::<Result<Vec<_>, _>>()?;
        let results = parameters.iter().filter(|parameter| parameter.direction == Direction::Result).count();
        let signature = Signature { symbol: name, parameters, is_test: results == 0 };
        let mut declaration = Declaration { name, signature, context: Some((name, arity)) };
        options.expect_list()?.into_iter().try_for_each(|option| declaration.apply(atoms, option.deref()))?;

        let Signature { symbol, is_test, .. } = declaration.signature;
        if results + usize::from(is_test) > 1 {
            return Err(
                Exception::domain("foreign_template", template).with_detail("a C function has one result")
            );
        }
        if !is_identifier(atoms.text(symbol)) {
            let error = Exception::domain("c_identifier", symbol.into());
            return Err(error.with_detail("name the C function with the option fct_name(Name)"));
        }
        if VARIADIC.contains(&atoms.text(symbol)) {
            return Err(
                Exception::permission("declare", "foreign_function", symbol.into()).with_detail(NO_VARIADICS)
            );
        }
        Ok(declaration)
    }

    fn apply(&mut self, atoms: &Atoms, option: Term) -> Result<(), Exception> {
        let refusal = || Exception::domain("foreign_option", option);
        let Some(option) = option.as_compound() else {
            return Err(if option.is_var() { Exception::instantiation() } else { refusal() });
        };
        let first = || option.arg(0).expect_atom();
        match (atoms.text(option.name), option.arity) {
            ("fct_name", 1) => self.signature.symbol = first()?,
            ("return", 1) => match atoms.text(first()?) {
                "boolean" => self.signature.is_test = true,
                "none" => self.signature.is_test = false,
                "jump" => return Err(refusal().with_detail("a C function cannot jump to Prolog code")),
                _ => return Err(refusal().with_detail("give a result as an argument `[-Type]`")),
            },
            ("bip_name", 1) if atoms.text(first()?) == "none" => self.context = None,
            ("bip_name", 2) => {
                self.context = Some((first()?, option.arg(1).expect_natural()?.min(u32::MAX as usize)))
            }
            ("choice_size", 1) => {
                return Err(refusal().with_detail("a C function cannot leave a choice point"));
            }
            _ => return Err(refusal()),
        }
        Ok(())
    }
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

fn parameter(atoms: &Atoms, whole: Term) -> Result<Parameter, Exception> {
    let whole = whole.deref();
    let signed = |term: Term, sign| term.matches(sign).map(|[inner]| inner.deref());
    let bracketed = whole.matches(atom::DOT).filter(|[_, rest]| rest.is_nil()).map(|[inner, _]| inner);
    let (direction, written) = (signed(whole, atom::PLUS).map(|inner| (Direction::In, inner)))
        .or(signed(whole, atom::MINUS).map(|inner| (Direction::Out, inner)))
        .or(signed(whole, atom::QUESTION).map(|inner| (Direction::Either, inner)))
        .or(bracketed.and_then(|inner| signed(inner, atom::MINUS)).map(|inner| (Direction::Result, inner)))
        .ok_or_else(|| {
            let advice = "write `+Type`, `-Type`, `?Type` or `[-Type]`";
            refusal(atoms, "foreign_argument", whole, advice)
        })?;

    let owned = written.as_compound().filter(|owned| owned.arity == 1 && atoms.text(owned.name) == "owned");
    let plain = owned.map_or(written, |owned| owned.arg(0).deref());
    let known = plain.as_atom().and_then(|name| TYPES.iter().find(|entry| entry.0 == atoms.text(name)));
    let &(name, mut meaning, mut held) = known.ok_or_else(|| {
        let advice = "some types are int, long, size_t, double, float32, bool, string and pointer";
        refusal(atoms, "foreign_type", plain, advice)
    })?;
    match (&mut meaning, direction) {
        (Meaning::Text { owned: is_owned, .. }, Direction::Out | Direction::Result) => {
            *is_owned = owned.is_some()
        }
        _ if owned.is_some() => {
            return Err(
                Exception::domain("foreign_type", written).with_detail("only text that C gives can be owned")
            );
        }
        // Such functions return an `int`, and the low half of a `long` reads the same.
        (
            Meaning::Boolean | Meaning::Char { .. } | Meaning::Code { .. } | Meaning::Byte { .. },
            Direction::Result,
        ) if held == CType::LONG => held = CType::INT,
        _ => {}
    }
    Ok(Parameter { direction, name, meaning, held })
}

/// The error for what is no argument or no type, with the reason if it is a known one.
fn refusal(atoms: &Atoms, domain: &'static str, culprit: Term, advice: &'static str) -> Exception {
    if culprit.is_var() {
        return Exception::instantiation();
    }
    Exception::domain(domain, culprit).with_detail(
        match culprit.functor().map(|(name, _)| atoms.text(name)) {
            Some("term") => "C cannot be given terms; pass numbers, text and pointers",
            Some("...") => NO_VARIADICS,
            Some("struct" | "union") => "structs cannot be passed by value; pass a pointer",
            Some("void") => "for a function with no result, give the option return(none)",
            _ => advice,
        },
    )
}

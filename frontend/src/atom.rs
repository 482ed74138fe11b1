//! Atoms and the table that interns them.
//!
//! The atoms that code matches on have fixed numbers and are constants of this module.

#[expect(unsafe_code, reason = "texts are read without a lock")]
mod table;

pub use table::Atoms;

/// An interned name. Its order is that of creation, not of its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(u32);

impl Atom {
    pub const fn index(self) -> u32 {
        self.0
    }

    pub const fn from_index(index: u32) -> Atom {
        Atom(index)
    }

    /// The atom of one ASCII character, found without the table.
    pub const fn ascii(c: char) -> Option<Atom> {
        if c.is_ascii() { Some(Atom(c as u32)) } else { None }
    }

    const fn known(text: &str, position: u32) -> Atom {
        assert!(text.len() != 1, "declare one-character atoms with `ascii_atoms!`");
        Atom(ASCII_ATOMS + position)
    }
}

const ASCII_ATOMS: u32 = 128;

macro_rules! ascii_atoms {
    ($($name:ident = $c:literal,)*) => { $(pub const $name: Atom = Atom($c as u32);)* };
}

macro_rules! known_atoms {
    ($($name:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($name,)* }
        $(pub const $name: Atom = Atom::known($text, Position::$name as u32);)*
        const KNOWN: &[&str] = &[$($text,)*];
    };
}

ascii_atoms! {
    DOT = '.', COMMA = ',', SEMICOLON = ';', BAR = '|', CUT = '!', COLON = ':', EQUALS = '=',
    LESS = '<', GREATER = '>', PLUS = '+', MINUS = '-', STAR = '*', SLASH = '/', CARET = '^',
    BACKSLASH = '\\', DOLLAR = '$', QUESTION = '?', HASH = '#', AMPERSAND = '&',
}

known_atoms! {
    NIL = "[]", CURLY = "{}", EMPTY = "", NECK = ":-", QUERY = "?-", GRAMMAR_RULE = "-->",
    ARROW = "->", SOFT_ARROW = "*->", NOT_PROVABLE = "\\+", TRUE = "true", FALSE = "false",
    FAIL = "fail", CALL = "call", ONCE = "once", IGNORE = "ignore", FORALL = "forall", NOT = "not",
    CATCH = "catch", THROW = "throw", FINDALL = "findall", PHRASE = "phrase",
    END_OF_FILE = "end_of_file", ERROR = "error", CONTEXT = "context", USER = "user",
    SYSTEM = "system", NUMBERED_VAR = "$VAR", NAMED_VAR = "$VARNAME", STREAM = "$stream",
    CLAUSE_REFERENCE = "$clause_reference", RECORDED = "$recorded", G_ARRAY = "g_array",
    G_ARRAY_AUTO = "g_array_auto", G_ARRAY_EXTEND = "g_array_extend",

    NOT_UNIFIABLE = "\\=", IDENTICAL = "==", NOT_IDENTICAL = "\\==",
    TERM_LESS = "@<", TERM_GREATER = "@>", TERM_LESS_EQUAL = "@=<", TERM_GREATER_EQUAL = "@>=",
    COMPARE = "compare", FUNCTOR = "functor", ARG = "arg",

    VAR = "var", NONVAR = "nonvar", ATOM = "atom", NUMBER = "number", ATOMIC = "atomic",
    COMPOUND = "compound", CALLABLE = "callable", INTEGER = "integer", GROUND = "ground",
    FLOAT = "float",

    IS = "is", EQUAL = "=:=", NOT_EQUAL = "=\\=", LESS_EQUAL = "=<", GREATER_EQUAL = ">=",
    INT_DIVIDE = "//", MOD = "mod", REM = "rem", DIV = "div", MIN = "min", MAX = "max",
    ABS = "abs", SIGN = "sign", SHIFT_LEFT = "<<", SHIFT_RIGHT = ">>", BIT_AND = "/\\",
    BIT_OR = "\\/", XOR = "xor", POWER = "**", SQRT = "sqrt", SIN = "sin", COS = "cos",
    TAN = "tan", ASIN = "asin", ACOS = "acos", ATAN = "atan", ATAN2 = "atan2", EXP = "exp",
    LOG = "log", PI = "pi", TRUNCATE = "truncate", ROUND = "round",
    CEILING = "ceiling", FLOOR = "floor",
    GCD = "gcd", MSB = "msb", RDIV = "rdiv",

    CLPR = "clpr", CLPQ = "clpq", COPIED = "$copied", POW = "pow", ARCSIN = "arcsin", ARCCOS = "arccos",
    AT_MOST = "<=", SOLVER = "$solver",

    FD_EQUAL = "#=", FD_NOT_EQUAL = "#\\=", FD_LESS = "#<", FD_LESS_EQUAL = "#=<", FD_GREATER = "#>",
    FD_GREATER_EQUAL = "#>=", FULL_EQUAL = "#=#", FULL_NOT_EQUAL = "#\\=#", FULL_LESS = "#<#",
    FULL_LESS_EQUAL = "#=<#", FULL_GREATER = "#>#", FULL_GREATER_EQUAL = "#>=#", FD_OR = "#\\/",
    FD_NOR = "#\\\\/", FD_AND = "#/\\", FD_NAND = "#\\/\\", FD_IMPLIES = "#==>", FD_NOT_IMPLIES = "#\\==>",
    FD_IMPLIED = "#<==", FD_EQUIVALENT = "#<==>", GNU_EQUIVALENT = "#<=>", FD_NOT = "#\\", GNU_XOR = "##",
    GNU_NOT_EQUIVALENT = "#\\<=>", IN = "in", DOTS = "..", INF = "inf", SUP = "sup", INFINITY = "infinity",
    DOM = "dom", VAL = "val", FLOOR_DIVIDE = "/<", CEILING_DIVIDE = "/>", DIST = "dist",
    QUOT_REM = "quot_rem", LSB = "lsb", POPCOUNT = "popcount", CLPFD = "clpfd", FD_VARIABLE = "$fd",
    FD_PROPAGATOR = "$propagator", FD_SEARCH = "$fd_search", FD_POST = "$fd_post", FD_LINEAR = "$fd_linear",
    FD_INDEXICAL = "$fd_indexical", FD_PARTS = "$fd_parts", FD_AGENDA = "$fd_agenda", FD_HOLDS = "$fd_holds",

    ATT = "att", ATTR_UNIFY_HOOK = "attr_unify_hook", FREEZE = "freeze", AND = "$and", DIF = "dif",
    DIF_HOOK = "$dif_hook", WHEN = "when", WHEN_POST = "$when", WHEN_HOOK = "$when_hook",
    AGENTS = "$agents", AGENT_HOOK = "$agent_hook",

    MATCHING_RULE = "=>", MATCHING_GRAMMAR_RULE = "==>", COPY_TERM_NAT = "copy_term_nat",
    CALL_BODY = "$call_body", WAKE = "$wake", FINDALL_OPEN = "$findall_open", FINDALL_ADD = "$findall_add",
    FINDALL_CLOSE = "$findall_close", FOREIGN_CALL = "$foreign",
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constants_name_their_text() {
        let atoms = Atoms::new();
        assert_eq!(atoms.iter().len(), ASCII_ATOMS as usize + KNOWN.len(), "an atom is listed twice");
        assert_eq!(atoms.intern("."), DOT);
        assert_eq!(atoms.text(NIL), "[]");
        assert_eq!(atoms.intern("rdiv"), RDIV);
    }

    #[test]
    fn threads_agree_on_atoms_while_the_table_grows() {
        let atoms = Atoms::new();
        let texts: Vec<String> =
            (0..20_000).map(|n| format!("{n}é{}", "x".repeat(n % 300 + n / 19_990 * 70_000))).collect();
        let intern_all = || texts.iter().map(|text| atoms.intern(text)).collect::<Vec<_>>();
        let (ours, theirs) = std::thread::scope(|scope| {
            let other = scope.spawn(intern_all);
            (intern_all(), other.join().expect("no panic"))
        });
        assert_eq!(ours, theirs);
        assert_eq!(atoms.iter().len(), ASCII_ATOMS as usize + KNOWN.len() + texts.len());
        assert!(ours.iter().zip(&texts).all(|(&atom, text)| atoms.text(atom) == text));
    }
}

[0'a, 0' , 0''', 0'\n, 0'\x20ac\, 0'é, 0'"].
[0xfF, 0o17, 0b101, 007, -0x10].
[9223372036854775807, 9223372036854775808, -9223372036854775808, 0xffffffffffffffffff].
[1r3, -2r6, 6r3, 0r5].
[2.5, 2.5e3, 2.5E-3, 2.5e+3, -0.0, 1.0e-400].
['it''s', 'tab\there', '\x41\\102\', 'one \
two'].
["ab", "", `ab`, "say ""no"""].
[été, Été, 漢字, ∀, →, 'a b', _x, _].
f(/* block */ a, % line
  b).
[[], '[]', [ ], {}, { }, [](x), {}(x, y)].
double_quotes(chars).
"añ".
double_quotes(atom).
"añ".
double_quotes(string).
"añ".

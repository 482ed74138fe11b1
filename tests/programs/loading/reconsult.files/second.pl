value(2).
plugin(second).

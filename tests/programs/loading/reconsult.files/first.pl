value(1).
seen(first).
plugin(first).

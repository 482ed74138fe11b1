index((greet), 1, greeting, greeting).
index((stock), 1, greeting, greeting).
index((shout), 1, loud, loud).
index((absent), 0, absent, absent).

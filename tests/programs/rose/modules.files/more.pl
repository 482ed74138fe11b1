show + n(12) <- shown(12).

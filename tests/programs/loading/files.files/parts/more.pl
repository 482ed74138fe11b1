colour(yellow).

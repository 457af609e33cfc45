"""A live auction for a class: the rules of the game, its store, and what each screen says."""

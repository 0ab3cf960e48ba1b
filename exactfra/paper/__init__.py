"""The paper to the letter: Algorithm 2.2, conic expansion, the general element, and stepping by hand."""

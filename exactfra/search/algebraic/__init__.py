"""Faces that are not rational: reach the precision that they need, and recognise them."""

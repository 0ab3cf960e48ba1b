"""What a certificate proves, in the names that the user gave. Only `Labels` supply those names.

In inequality form the rows are variables, and the blocks and their indices are constraints. In equality form
it is the other way round. The dual side keeps the labels of the primal.
"""

from .findings import facts, span
from .hull import equations
from .names import AUXILIARY
from .points import Values, values
from .verdicts import summary, value_words

__all__ = ["AUXILIARY", "Values", "equations", "facts", "span", "summary", "value_words", "values"]

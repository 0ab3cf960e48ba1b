"""Whether round-off in the data could overturn a result. This is advice and no claim, so floats compute it.

| module | job |
| --- | --- |
| `suspects` | which numbers look rounded, and by how much each may be off |
| `neighbours`, `notice` | the simple number beside a rounded one; the notice of it on reading |
| `table` | the data and their errors in floats |
| `parts` | each part of a proof as equations and margins |
| `changes`, `repair`, `margins`, `survival` | whether a part survives a change of the suspect numbers |
| `doubts` | the first thing in a certificate that does not |
| `centring` | a better proof, where the first was only poorly centred |
| `sentences`, `caveats` | the doubt in words, with advice |
| `review` | the way in, which loads the rest only for suspect data |
"""

from .review import Review

__all__ = ["Review"]

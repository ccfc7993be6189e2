"""The mathematics behind *Bank Capital, Computed*.

A name is public when its package lists it in ``__all__``. Everything else may change.
"""

from bankcapital.errors import InputError, ModelWarning

__all__ = ["InputError", "ModelWarning", "__version__"]
__version__ = "0.1.0"

"""Validates XML against XSD, RELAX NG, DTDs and Schematron.

    schema = hedgec.Schema("order.xsd")
    for error in schema.validate("order.xml").errors:
        print(error)

docs/python.md is the manual. hedgec.dask spreads the work over a cluster.
"""

from . import _native
from ._analysis import Change, Diff, diff, sample
from ._records import Element, QName, Record, Value
from ._results import DocumentError, Error, HedgecError, Place, Result, SchemaError, Verdict
from ._schema import Resolver, Schema
from ._sources import Source

__all__ = ["Change", "Diff", "DocumentError", "Element", "Error", "HedgecError", "Place", "QName",
           "Record", "Resolver", "Result", "Schema", "SchemaError", "Source", "Value", "Verdict",
           "diff", "sample"]
__version__ = _native.version()

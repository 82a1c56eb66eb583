"""Stands in for the extension module, which is built from python/native. The stubs beside this file describe that."""

import sys

from teuksep._kernels import load

sys.modules[__name__] = load()

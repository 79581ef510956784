"""One module or package a source, named as ``hpsim validate`` names it.

Each has ``TITLE``, which cites it, and ``checks()``, which computes every value with the code that users run.
"""

"""Finds out whether a window can open before Qt tries, because Qt aborts the process when it cannot.

Only the standard library is needed to import these modules, so `run.py` uses them before anything is installed.
"""

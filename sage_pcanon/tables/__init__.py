"""Reading and writing tables of `p`-canonical bases.

Importing this package does not start Sage, and neither do its parsers and writers.
"""

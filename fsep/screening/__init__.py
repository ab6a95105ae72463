"""Screening: any number of cases, an imperfect assay, and retests. docs/screening.md gives the method.

Arrays have a row for each person or pool, and a column for each batch.
"""

"""Looking up towns and ZIP codes in a gazetteer that comes with the package.

`spelling` says which names are the same, `gazetteer` holds the data, `search` finds the towns
that fit one address, and `placing` chooses among them for a whole study.
"""

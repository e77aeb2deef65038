"""Many runs of one scenario.

A study is a `Design`, which numbers its cases and measures any one of them. `conduct` farms the numbers out
to Dask workers and journals the rows that come back. Each kind of study then draws its own findings from the
table, and words them once for both the terminal and the report.
"""

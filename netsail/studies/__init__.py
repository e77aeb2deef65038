"""Many runs of one scenario.

A study is a `Design`, which numbers its cases and measures any one of them. `conduct` hands the numbers to Dask
workers and journals the rows that come back. Each kind of study then draws its own findings from the table.
"""

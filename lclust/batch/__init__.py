"""Many queries on one graph: in this process, on local workers or on a Dask cluster."""

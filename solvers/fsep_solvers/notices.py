"""What the engines tell the user while a job runs."""

COMPILING_ONCE = "compiling the search kernels, which takes some seconds and happens only once for each kind of search"
COMPILING_IN_MEMORY = (
    "compiling the search kernels in memory, since no cache folder is writable; NUMBA_CACHE_DIR names one"
)

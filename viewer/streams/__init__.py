"""Live input: `links` bring bytes, `wire` makes tables of them, and the log reader makes samples of those."""

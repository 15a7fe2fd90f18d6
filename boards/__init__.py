"""Board tops, the Yosys and nextpnr flow, and the host link."""

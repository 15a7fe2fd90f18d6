"""One file an FPGA family."""
